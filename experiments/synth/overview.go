package synth

import (
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/internal/report"
)

// An overview keeps what the report shows: the first item of each label, and the amplitude of all.
type overview struct {
	examples []Item
	rms      [][]float64 // for each example's label
}

func (o *overview) add(item Item) {
	class := slices.IndexFunc(o.examples, func(example Item) bool { return example.Truth.Label == item.Truth.Label })
	if class < 0 {
		class, o.examples, o.rms = len(o.examples), append(o.examples, item), append(o.rms, nil)
	}
	o.rms[class] = append(o.rms[class], item.rms())
}

// rms returns the deviation of the item's samples, as a mean over channels or positions.
func (item Item) rms() (mean float64) {
	if item.Scan != nil {
		var trace []float64
		positions := item.Scan.Grid().Positions
		for position := range positions {
			trace = item.Scan.Trace(trace, position)
			mean += stat.PopStdDev(trace, nil) / float64(positions)
		}
		return mean
	}
	if item.Truth.Rig != nil {
		return stat.PopStdDev(item.Recording.Channels[needleChannel].Samples, nil)
	}
	for _, channel := range item.Recording.Channels {
		mean += stat.PopStdDev(channel.Samples, nil) / float64(len(item.Recording.Channels))
	}
	return mean
}

func (o *overview) classes() (classes []Class) {
	for i, example := range o.examples {
		sorted := slices.Sorted(slices.Values(o.rms[i]))
		n := len(sorted)
		classes = append(classes, Class{Label: example.Truth.Label, Items: n, RMS: (sorted[(n-1)/2] + sorted[n/2]) / 2})
	}
	return classes
}

func (o *overview) page(about description, seed uint64) report.Page {
	table := report.Table{Header: []string{"Label", "Files", "Median RMS (µV)"}}
	var labels []string
	total := 0
	for _, class := range o.classes() {
		table.Add(class.Label, strconv.Itoa(class.Items), report.Number(class.RMS))
		labels, total = append(labels, class.Label), total+class.Items
	}
	page := report.Page{
		Title: about.title,
		Finding: fmt.Sprintf("%s lists the files, %d in all, and each has its truth beside it. The seed was %d.",
			manifestName, total, seed),
	}
	blocks := []report.Block{report.Text(about.method), table}
	if len(labels) > 1 && total > len(labels) {
		blocks = append(blocks, report.Figure{
			Name: "amplitude", Caption: "The amplitude of each file. " + report.BoxesLegend, Plots: []report.Plot{{
				X:      report.Axis{Categories: labels},
				Y:      report.Axis{Label: "RMS (µV)", Log: true},
				Layers: []report.Layer{report.Boxes{Groups: o.rms}},
				Height: 130,
			}},
		})
	}
	page.Add("", blocks...)
	if o.examples[0].Recording != nil {
		page.Add("Examples", o.traces())
	}
	for _, example := range o.examples {
		if example.show != nil {
			page.Sections = append(page.Sections, example.show()...)
		}
	}
	return page
}

// traces shows the first channel of each example, whole.
func (o *overview) traces() report.Figure {
	figure := report.Figure{
		Name: "examples", Caption: "The first recording of each label, each on a scale of its own.", Columns: 1,
	}
	for _, example := range o.examples {
		channel := example.Recording.Channels[0]
		plot := report.Plot{
			Title:  example.Name + ", " + channel.Name,
			X:      report.Axis{Label: "Time (s)"},
			Y:      report.Axis{Label: report.Label("Potential", channel.Unit)},
			Height: 80,
		}
		if active := example.Truth.Active; len(active) > 1 || len(active) == 1 && active[0].Start > 0 {
			spans := report.Spans{Name: "active"}
			for _, interval := range active {
				spans.Start, spans.End = append(spans.Start, interval.Start), append(spans.End, interval.End)
			}
			plot.Layers = append(plot.Layers, spans)
		}
		plot.Layers = append(plot.Layers, report.Line{
			Y: channel.Samples, Step: 1 / channel.Rate, Thin: true, Colour: report.Blue,
		})
		figure.Plots = append(figure.Plots, plot)
	}
	return figure
}
