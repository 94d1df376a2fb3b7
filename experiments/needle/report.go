package needle

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/potentials"
)

const (
	sweepsDrawn   = 12
	closeUpLength = 0.3 // s
)

func (f Files) reports() report.Outputs {
	return report.Outputs{HTML: f.Report, Figures: f.Figures, Format: report.Format(f.FigureFormat)}
}

func tableOf(caption string, rows [][]string) report.Table {
	return report.Table{Caption: caption, Header: rows[0], Rows: rows[1:]}
}

func page(results []Result) report.Page {
	p := report.Page{Title: "Motor unit potentials", Finding: Finding(results) + " " + Notice}
	if len(results) == 1 {
		p.Title += " in " + filepath.Base(results[0].Name())
		p.Sections = results[0].sections("")
		return p
	}
	caption := "Means over each recording's units. Only the first few recordings are drawn below."
	p.Add("", append(byLabel(results), tableOf(caption, RecordingRows(results)))...)
	for i, r := range results {
		section := report.Section{Title: r.Name() + ", " + r.Channel, Folded: true}
		for _, part := range r.sections("-" + strconv.Itoa(i+1)) {
			section.Blocks = append(section.Blocks, part.Blocks...)
		}
		p.Sections = append(p.Sections, section)
	}
	return p
}

// byLabel compares the units of the labels that a manifest gives.
func byLabel(results []Result) []report.Block {
	var labels []string
	units := map[string][]potentials.Unit{}
	for _, r := range results {
		if r.Label != "" && len(r.Units) > 0 {
			labels, units[r.Label] = append(labels, r.Label), append(units[r.Label], r.Units...)
		}
	}
	slices.Sort(labels)
	labels = slices.Compact(labels)
	if len(labels) < 2 {
		return nil
	}
	figure := report.Figure{Name: "labels", Caption: "The units of each label. " + report.BoxesLegend, Columns: 2}
	for _, m := range measures {
		if !slices.Contains([]string{"amplitude", "duration", "turns", "size_index"}, m.key) {
			continue
		}
		boxes := report.Boxes{Groups: make([][]float64, len(labels)), Colour: report.Blue}
		for i, label := range labels {
			for _, unit := range units[label] {
				boxes.Groups[i] = append(boxes.Groups[i], m.of(unit))
			}
		}
		figure.Plots = append(figure.Plots, report.Plot{
			X:      report.Axis{Categories: labels},
			Y:      report.Axis{Label: report.Label(m.title, m.unit), Log: m.key == "amplitude"},
			Layers: []report.Layer{boxes},
		})
	}
	return []report.Block{figure}
}

// sections describes one result. The suffix keeps the names of its figures apart from those of others.
func (r Result) sections(suffix string) []report.Section {
	var p report.Page
	var blocks []report.Block
	for _, warning := range r.Warnings {
		blocks = append(blocks, report.Warning(warning))
	}
	if len(r.Units) > 0 {
		// One table of all the measures is too wide for a page.
		var firing, shapes [][]string
		for _, row := range r.UnitRows() {
			firing = append(firing, row[:1+firingMeasures])
			shapes = append(shapes, slices.Concat(row[:1], row[1+firingMeasures:]))
		}
		blocks = append(blocks, tableOf("", shapes), tableOf("", firing))
	}
	p.Add("", blocks...)
	if len(r.sweeps) > 0 {
		p.Add("Potentials", r.potentialFigure(suffix))
		p.Add("Firing", r.raster(suffix))
	}
	if r.Signal != nil {
		p.Add("Signal and residual", r.signalFigure(suffix))
	}
	if r.Score != nil && len(r.Score.Matches) > 0 {
		p.Add("Against the truth", matchTable(r.Score))
	}
	return p.Sections
}

func (r Result) potentialFigure(suffix string) report.Figure {
	figure := report.Figure{
		Name: "potentials" + suffix, Columns: 3,
		Caption: "Each unit's median potential over a few of its sweeps, from which the other units are taken out. " +
			"The shading is its duration, and the dots are the peaks that give its amplitude. Positive is up.",
	}
	step, reach := 1000/r.SamplingRate, 8.0 // ms
	for _, unit := range r.Units {
		reach = max(reach, 2-unit.Onset, 2+unit.Onset+unit.Duration)
	}
	for k, unit := range r.Units {
		first, end := max(unit.Centre-int(reach/step), 0), min(unit.Centre+int(reach/step), len(unit.Potential))
		line := func(name string, values []float64, colour report.Colour) report.Line {
			return report.Line{
				Name: name, Y: values[first:end], Start: float64(first-unit.Centre) * step, Step: step,
				Thin: colour == report.Grey, Colour: colour,
			}
		}
		layers := []report.Layer{
			report.Spans{Name: "duration", Start: []float64{unit.Onset}, End: []float64{unit.Onset + unit.Duration}},
		}
		for _, sweep := range r.sweeps[k] {
			layers = append(layers, line("sweeps", sweep, report.Grey))
		}
		peaks := peaksOf(unit, step)
		margin := 0.3*unit.Amplitude + 1 // a stray sweep must not squash the potential
		figure.Plots = append(figure.Plots, report.Plot{
			Title: "Unit " + strconv.Itoa(unit.ID), Height: 95, Unruled: true,
			X:      report.Axis{Label: "Time (ms)", Min: -reach, Max: reach},
			Y:      report.Axis{Label: "µV", Min: peaks.Y[0] - margin, Max: peaks.Y[1] + margin},
			Layers: append(layers, line("median", unit.Potential, report.Blue), peaks),
		})
	}
	return figure
}

// peaksOf returns the lowest and the highest point within a unit's duration. A step is a sample, in ms.
func peaksOf(unit potentials.Unit, step float64) report.Points {
	first := int(math.Round(unit.Onset / step))
	within := unit.Potential[unit.Centre+first:][:int(math.Round(unit.Duration/step))+1]
	peaks := report.Points{
		Name: "peaks", Y: []float64{slices.Min(within), slices.Max(within)}, Colour: report.Vermilion,
	}
	for _, value := range peaks.Y {
		peaks.X = append(peaks.X, float64(first+slices.Index(within, value))*step)
	}
	return peaks
}

func (r Result) timeAxis(first, end int) report.Axis {
	return report.Axis{
		Label: "Time (s)", Min: r.start + float64(first)/r.SamplingRate, Max: r.start + float64(end)/r.SamplingRate,
	}
}

func (r Result) raster(suffix string) report.Figure {
	plot := report.Plot{X: r.timeAxis(0, len(r.Signal)), Height: 20 + 14*float64(len(r.Units)), Unruled: true}
	plot.Y.Label = "Unit"
	for k, unit := range r.Units {
		plot.Y.Categories = append(plot.Y.Categories, strconv.Itoa(unit.ID))
		ticks := report.Line{Thin: true, Colour: report.Blue}
		for _, time := range unit.Discharges {
			ticks.X = append(ticks.X, time, time, time)
			ticks.Y = append(ticks.Y, float64(k)-0.35, float64(k)+0.35, math.NaN())
		}
		plot.Layers = append(plot.Layers, ticks)
	}
	return report.Figure{
		Name: "firing" + suffix, Plots: []report.Plot{plot},
		Caption: "A tick for each discharge. " +
			"A single gap in a steady train is most likely a discharge that was missed.",
	}
}

func (r Result) signalFigure(suffix string) report.Figure {
	plot := func(title string, first, end int) report.Plot {
		axis := r.timeAxis(first, end)
		line := func(name string, values []float64, colour report.Colour) report.Line {
			return report.Line{
				Name: name, Y: values[first:end], Start: axis.Min, Step: 1 / r.SamplingRate, Thin: true, Colour: colour,
			}
		}
		return report.Plot{
			Title: title, X: axis, Y: report.Axis{Label: "µV"}, Height: 120,
			Layers: []report.Layer{
				line("signal", r.Signal, report.Blue), line("residual", r.Residual, report.Vermilion),
			},
		}
	}
	middle := len(r.Signal) / 2
	return report.Figure{
		Name: "residual" + suffix, Columns: 1,
		Caption: "The residual is the signal less the units' potentials. A spike in it is a potential that is " +
			"not accounted for, or the jitter of a large one.",
		Plots: []report.Plot{
			plot("Whole", 0, len(r.Signal)), plot("Close up", middle, middle+int(closeUpLength*r.SamplingRate)),
		},
	}
}

func matchTable(score *potentials.Score) report.Table {
	table := report.Table{
		Caption: fmt.Sprintf("A discharge is found if it lies within %g ms, after its unit's lag.",
			1000*potentials.Tolerance),
		Header: []string{"true unit", "unit", "lag (ms)", "true", "found", "false"},
	}
	for _, m := range score.Matches {
		unit, lag := "–", "–"
		if m.ID > 0 {
			unit, lag = strconv.Itoa(m.ID), report.Fixed(1000*m.Lag, 2)
		}
		table.Add(strconv.Itoa(m.TrueID), unit, lag, strconv.Itoa(m.True), strconv.Itoa(m.Found), strconv.Itoa(m.False))
	}
	return table
}
