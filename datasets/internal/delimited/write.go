package delimited

import (
	"io"
	"strconv"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// Write writes CSV: a time column if the channels share a known rate, and otherwise each one's rate in its heading.
func Write(out io.Writer, recording *electrode.Recording) error {
	w := textable.NewWriter(out)
	rate, mixed := content.SharedRate(recording.Channels)
	if rate > 0 {
		w.Text("time_s")
	}
	for _, channel := range recording.Channels {
		heading := channel.Name
		if _, isNumber := textable.ParseNumber(heading); isNumber {
			heading = "ch" + heading // a header of numbers would pass for data
		}
		if channel.Unit != "" {
			heading += " (" + channel.Unit + ")"
		}
		if mixed != nil && channel.Rate > 0 {
			heading += " (" + strconv.FormatFloat(channel.Rate, 'f', -1, 64) + " Hz)"
		}
		w.Text(heading)
	}
	for row := range content.Longest(recording.Channels) {
		if err := w.EndRow(); err != nil {
			return err
		}
		if rate > 0 {
			w.Float64(float64(row) / rate)
		}
		for _, channel := range recording.Channels {
			if row < len(channel.Samples) {
				w.Float64(channel.Samples[row])
			} else {
				w.Text("")
			}
		}
	}
	if err := w.EndRow(); err != nil {
		return err
	}
	return w.Flush()
}
