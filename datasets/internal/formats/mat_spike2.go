package formats

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/datasets/internal/mat"
	"github.com/scanemg/scanemg/electrode"
)

// CED Spike2 saves a struct for each channel. A waveform has values, interval, start, title, units, scale and
// offset; whole values are counts, and stand for count × scale + offset. Events and markers have times instead, or
// are counted in bins like a waveform without a scale.
func init() {
	register(Entry{Name: "spike2-mat", Title: "Spike2 MAT", RealFile: true, mat: &matLayout{
		is:   func(f *mat.File) bool { return len(spike2Waveforms(f)) > 0 },
		read: readSpike2MAT,
	}})
}

func spike2Waveforms(f *mat.File) []string {
	return slices.DeleteFunc(f.Structs("values"), func(name string) bool {
		values, _ := f.Array(name + ".values")
		_, hasTitle := f.Unreadable[name+".title"]
		return !has(f, name+".interval") || !hasTitle || min(values.Rows, values.Columns) > 1
	})
}

func readSpike2MAT(f *mat.File) (*content.Content, error) {
	c, waveforms := &content.Content{}, spike2Waveforms(f)
	var binned []electrode.Channel
	start := math.NaN()
	for _, name := range waveforms {
		values, _ := f.Array(name + ".values")
		channel := electrode.Channel{
			Name: cmp.Or(f.Text(name+".title", 0), name), Unit: f.Text(name+".units", 0),
			Rate: delimited.RateOfInterval(f.Scalar(name+".interval"), "s"), Samples: values.Values,
		}
		scale, offset, own := f.Scalar(name+".scale"), f.Scalar(name+".offset"), f.Scalar(name+".start")
		if _, hasUnits := f.Unreadable[name+".units"]; math.IsNaN(scale) && !hasUnits {
			binned = append(binned, channel)
			continue
		}
		if values.Whole && math.IsNaN(scale+offset) {
			channel.Unit = ""
		} else if values.Whole {
			channel.Samples = scaled(channel.Samples, scale, offset)
		}
		if math.IsNaN(start) {
			start = own
		} else if math.Abs(own-start)*min(channel.Rate, c.Channels[0].Rate) > 1 {
			c.Warn(fmt.Sprintf("%s starts %.6g s after %s, and each is timed from its own first sample", channel.Name,
				own-start, c.Channels[0].Name))
		}
		c.Channels = append(c.Channels, channel)
	}
	if c.Channels == nil {
		c.Channels, binned = binned, nil
	}
	for _, channel := range binned {
		c.AddSpare(channel, content.MarkerColumn)
	}
	if math.IsNaN(start) {
		start = 0
	}
	for _, name := range f.Structs("times") {
		if !slices.Contains(waveforms, name) {
			c.Annotations = append(c.Annotations, spike2Events(f, name, start)...)
		}
	}
	return c, nil
}

// spike2Events returns a channel's events, each with its text, or the channel's title and the key or the code.
func spike2Events(f *mat.File, name string, start float64) (events []electrode.Annotation) {
	title, times, codes := cmp.Or(f.Text(name+".title", 0), name), f.Values(name+".times"), f.Values(name+".codes")
	for i, time := range times {
		text := title
		switch code := place(content.At(electrode.Channel{Samples: codes}, i)) + 1; {
		case f.Text(name+".text", i) != "":
			text = f.Text(name+".text", i)
		case title == "Keyboard" && code > ' ' && code <= '~':
			text += " " + string(rune(code))
		case code > 0:
			text += fmt.Sprint(" ", code)
		}
		if math.Abs(time-start) < 1e12 {
			events = append(events, electrode.Annotation{Onset: time - start, Text: text})
		}
	}
	return events
}
