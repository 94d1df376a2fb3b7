package studies

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/profile"
)

// The conditioning that real and synthetic recordings share. Below the band, real ones hold movement artefact.
var realismBand = dsp.Band{Low: 30, High: 5000}

const (
	realismRate    = 16384 // Hz
	realismFrame   = 1024  // samples of a spectrum
	realismTurn    = 100   // µV
	realismExcerpt = 0.2   // s
)

// The measures of a recording, as indices.
const (
	realismRMS = iota
	realismTurnRate
	realismMedianFrequency
	realismTurnAmplitude
	realismKurtosis
	realismMeasures
)

var realismLabels = [realismMeasures]string{
	"RMS (µV)", "Turns a second", "Median frequency (Hz)", "Mean turn amplitude (µV)", "Kurtosis",
}

type realismTraits struct {
	measures [realismMeasures]float64
	spectrum []float64 // µV²/Hz
	excerpt  []float64 // from the middle, µV
}

func realismCondition(channel electrode.Channel) ([]float64, error) {
	recordings.ToMicrovolts(&channel) // the recipe has refused an unknown unit
	x, err := dsp.Resample(channel.Samples, channel.Rate, realismRate)
	if err != nil {
		return nil, err
	}
	if mains, found := dsp.FindMains(x, realismRate); found {
		x, err = dsp.RemoveHum(x, x, mains, realismRate)
		if err != nil {
			return nil, err
		}
	}
	band, err := dsp.Butterworth(4, realismBand, realismRate)
	if err != nil {
		return nil, err
	}
	return band.ZeroPhase(x, x)
}

func realismMeasure(channel electrode.Channel) (t realismTraits, err error) {
	x, err := realismCondition(channel)
	if err != nil {
		return t, err
	}
	frames, err := dsp.NewSTFT(dsp.Hann(realismFrame), realismFrame/2)
	if err != nil {
		return t, err
	}
	t.spectrum, err = frames.Welch(nil, x, realismRate)
	if err != nil {
		return t, err
	}
	// A bin's power is spread evenly over its width.
	below := floats.CumSum(make([]float64, len(t.spectrum)), t.spectrum)
	half := below[len(below)-1] / 2
	bin, _ := slices.BinarySearch(below, half)
	t.measures[realismMedianFrequency] = (float64(bin) + 0.5 - (below[bin]-half)/t.spectrum[bin]) *
		realismRate / realismFrame

	variance := stat.Moment(2, x, nil)
	t.measures[realismRMS], t.measures[realismKurtosis] =
		math.Sqrt(variance), stat.Moment(4, x, nil)/(variance*variance)
	turns := profile.Turns(nil, x, realismTurn)
	t.measures[realismTurnRate] = float64(len(turns)) * realismRate / float64(len(x))
	for i := 1; i < len(turns); i++ {
		t.measures[realismTurnAmplitude] += math.Abs(x[turns[i].Index]-x[turns[i-1].Index]) / float64(len(turns)-1)
	}
	n := min(int(math.Round(realismExcerpt*realismRate)), len(x))
	t.excerpt = slices.Clone(x[(len(x)-n)/2:][:n])
	return t, nil
}

// realismValues returns one value of each recording of a class, in rising order.
func realismValues(records []realismRecord, class int, value func(realismTraits) float64) (values []float64) {
	for _, record := range records {
		if record.class == class {
			values = append(values, value(record.traits))
		}
	}
	slices.Sort(values)
	return values
}

func realismMedian(sorted []float64) float64 {
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

const (
	realismFewestPeople = 3
	realismTooFewPeople = "A class has fewer than 3 odd-numbered subjects."
)

// realismPeople counts the subjects of the class that has the fewest.
func realismPeople(records []realismRecord) int {
	subjects := [3]map[string]bool{{}, {}, {}}
	for _, record := range records {
		subjects[record.class][record.subject] = true
	}
	return min(len(subjects[0]), len(subjects[1]), len(subjects[2]))
}

// compare sets the measures of the synthetic recordings beside those of the odd-numbered subjects.
func (s realismSet) compare(r *Result) {
	saved := r.table("medians", "measure", "class", "real", "synthetic")
	shown := report.Table{
		Caption: "Medians, as real / synthetic.", Header: append([]string{"Measure"}, realismClasses...),
	}
	figure := report.Figure{Name: "measures", Columns: 2, Caption: "Each recording's measures. " + report.BoxesLegend}
	for measure, label := range realismLabels {
		recorded, made := report.Boxes{Name: "real"}, report.Boxes{Name: "synthetic"}
		row, alike := []string{label}, true
		var pairs []string
		for class, name := range realismClasses {
			value := func(t realismTraits) float64 { return t.measures[measure] }
			recorded.Groups = append(recorded.Groups, realismValues(s.odd, class, value))
			made.Groups = append(made.Groups, realismValues(s.synthetic, class, value))
			a, b := realismMedian(recorded.Groups[class]), realismMedian(made.Groups[class])
			saved.add([]string{label, name}, a, b)
			row, alike = append(row, report.Number(a)+" / "+report.Number(b)), alike && a <= 2*b && b <= 2*a
			pairs = append(pairs, name+" "+row[class+1])
		}
		shown.Add(row...)
		figure.Plots = append(figure.Plots, report.Plot{
			X:      report.Axis{Categories: realismClasses},
			Y:      report.Axis{Label: label, Log: measure != realismTurnRate},
			Layers: []report.Layer{recorded, made},
			Height: 120,
		})
		r.find(Finding{
			Claim:      label + ": synthetic recordings are like real ones.",
			Measured:   "Real / synthetic: " + strings.Join(pairs, ", ") + ".",
			Rule:       "In each class, the medians lie within a factor of 2.",
			Reproduced: alike,
		}.provided(realismPeople(s.odd) >= realismFewestPeople, realismTooFewPeople))
	}
	r.section("Real and synthetic recordings", shown, figure, s.spectra(), s.excerpts())
}

func (s realismSet) sources() ([2]string, [2][]realismRecord) {
	return [2]string{"real", "synthetic"}, [2][]realismRecord{s.odd, s.synthetic}
}

func (s realismSet) spectra() report.Figure {
	figure := report.Figure{
		Name:    "spectra",
		Columns: 3,
		SharedY: true,
		Caption: "The median spectrum of each class, in a band between its quartiles.",
	}
	names, sources := s.sources()
	for class, title := range realismClasses {
		plot := report.Plot{
			Title:  title,
			X:      report.Axis{Label: "Frequency (Hz)", Log: true},
			Y:      report.Axis{Label: "Power (µV²/Hz)", Log: true},
			Height: 130,
		}
		for i, records := range sources {
			var frequencies []float64
			var powers [][]float64
			for bin := range realismFrame / 2 {
				frequency := float64(bin) * realismRate / realismFrame
				if frequency >= realismBand.Low && frequency <= realismBand.High {
					frequencies = append(frequencies, frequency)
					powers = append(powers,
						realismValues(records, class, func(t realismTraits) float64 { return t.spectrum[bin] }))
				}
			}
			line := report.MedianLine(frequencies, powers)
			line.Name, line.Markers = names[i], false
			plot.Layers = append(plot.Layers, line)
		}
		figure.Plots = append(figure.Plots, plot)
	}
	return figure
}

func (s realismSet) excerpts() report.Figure {
	figure := report.Figure{
		Name: "traces", Columns: 2, Caption: "The middle of the recording of each class that has the median RMS.",
	}
	names, sources := s.sources()
	for class, title := range realismClasses {
		for i, records := range sources {
			levels := realismValues(records, class, func(t realismTraits) float64 { return t.measures[realismRMS] })
			typical := slices.IndexFunc(records, func(r realismRecord) bool {
				return r.traits.measures[realismRMS] == levels[len(levels)/2]
			})
			figure.Plots = append(figure.Plots, report.Plot{
				Title:  fmt.Sprintf("%s, %s", title, names[i]),
				X:      report.Axis{Label: "Time (ms)"},
				Y:      report.Axis{Label: "Potential (µV)"},
				Height: 80,
				Layers: []report.Layer{
					report.Line{
						Y:      records[typical].traits.excerpt,
						Step:   1000.0 / realismRate,
						Thin:   true,
						Colour: report.Blue + report.Colour(i),
					},
				},
			})
		}
	}
	return figure
}
