package features

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/internal/settings"
)

func init() {
	windowFamilies.Add("envelope", func() WindowFamily {
		return &Envelope{Edges: []float64{30, 125, 250, 500, 1000, 2000, 5000}}
	})
}

// Envelope is the family that says how strong and how full the interference pattern of needle EMG
// is. It works on the RMS over a sliding millisecond, in each band between two Edges.
//
//	rms           the RMS of the whole window
//	typical       the geometric mean, which the gaps between potentials pull down
//	loud, quiet   the ninth and the first decile of the mean over 250 ms
//	swing         five features: the mean change in the logarithm from smoothing it over 4 ms,
//	              and from smoothing it further over 16, 64, 256 and 1024 ms
//	drift         the deviation of what all that smoothing leaves
//
// A few large units give large swings at the scale of their potentials and their intervals;
// many small ones give small swings. The samples must be in µV.
type Envelope struct {
	Names []string  `json:"names"`
	Edges []float64 `json:"edges"` // Hz, rising. A band that reaches half the sampling rate is open above.
	// Log takes the natural logarithm of every feature.
	Log bool `json:"log"`
}

const (
	levelSpan = 250 // ms
	// leastLevel, in µV, is below any amplifier's noise. It keeps silence from being an outlier among logarithms.
	leastLevel = 0.01
	leastSwing = 1e-3
)

// swingSpans are in ms.
var swingSpans = [...]int{4, 16, 64, 256, 1024}

// A bandEnvelope holds the features of one band of the latest signal.
type bandEnvelope struct {
	filter                           dsp.Filter
	rms, typical, loud, quiet, drift float64
	swings                           [len(swingSpans)]float64
}

func (e *Envelope) plan(signal WindowSignal) (windowPlan, error) {
	if len(e.Edges) < 2 || len(e.Edges) > 65 {
		return windowPlan{}, errors.New("edges does not give 1 to 64 bands\n" +
			"list their edges in Hz, as in [30, 250, 2000]")
	}
	err := cmp.Or(
		checkNames(e.Names, []string{"rms", "typical", "loud", "quiet", "swing", "drift"}),
		settings.Within("the sampling rate", signal.Rate, 1000, math.Inf(1)),
	)
	if err != nil {
		return windowPlan{}, err
	}
	bands := make([]bandEnvelope, len(e.Edges)-1)
	var chosen []measured
	for i := range bands {
		band := dsp.Band{Low: e.Edges[i], High: e.Edges[i+1]}
		if !(band.Low > 0 && band.Low < band.High) {
			return windowPlan{}, fmt.Errorf("the edges %g and %g Hz make no band\nlist edges above 0, in rising order",
				band.Low, band.High)
		}
		if band.High >= signal.Rate/2 {
			band.High = 0
		}
		var err error
		bands[i].filter, err = dsp.Butterworth(2, band, signal.Rate)
		if err != nil {
			return windowPlan{}, err
		}
		for _, feature := range bands[i].features(e.Names, magnitude{log: e.Log}) {
			feature.Name = fmt.Sprintf("%gHz.%s", band.Low, feature.Name)
			chosen = append(chosen, feature)
		}
	}
	scratch := newEnvelopeScratch(signal.Rate)
	return needlePlan(signal, "envelope", chosen, int(math.Ceil(levelSpan*signal.Rate/1000)), func(x []float64) error {
		for i := range bands {
			if err := scratch.measure(&bands[i], x); err != nil {
				return err
			}
		}
		return nil
	}), nil
}

func (b *bandEnvelope) features(names []string, size magnitude) (features []measured) {
	levels := map[string]*float64{"rms": &b.rms, "typical": &b.typical, "loud": &b.loud, "quiet": &b.quiet}
	add := func(name, unit string, value *float64, least float64) {
		features = append(features, size.sized(name, unit, func() float64 { return max(*value, least) }))
	}
	for _, name := range names {
		switch name {
		case "swing":
			for i, span := range swingSpans {
				add(fmt.Sprint(name, span), "", &b.swings[i], leastSwing)
			}
		case "drift":
			add(name, "", &b.drift, leastSwing)
		default:
			add(name, "µV", levels[name], leastLevel)
		}
	}
	return features
}

// envelopeScratch follows a level in steps of about a quarter of a millisecond. With
// whole milliseconds, the features would depend on where in one the recording starts.
type envelopeScratch struct {
	step           int     // samples
	perMillisecond float64 // steps

	band, powers, levels, logs, rough, smooth []float64
}

func newEnvelopeScratch(rate float64) *envelopeScratch {
	step := max(math.Round(rate/4000), 1)
	return &envelopeScratch{step: int(step), perMillisecond: rate / 1000 / step}
}

// width returns an odd number of steps, so that a mean over them is centred.
func (s *envelopeScratch) width(milliseconds int) int {
	return 2*int(math.Round(float64(milliseconds)*s.perMillisecond/2)) + 1
}

func (s *envelopeScratch) measure(b *bandEnvelope, x []float64) (err error) {
	s.band, err = b.filter.ZeroPhase(s.band, x)
	if err != nil {
		return err
	}
	s.powers = s.powers[:0]
	for part := range slices.Chunk(s.band, s.step) {
		s.powers = append(s.powers, floats.Dot(part, part)/float64(len(part)))
	}
	b.rms = math.Sqrt(stat.Mean(s.powers, nil))

	// The logarithms are raised to start from 0, as MeanEnvelope takes magnitudes.
	s.levels, s.logs = dsp.MeanEnvelope(s.levels, s.powers, int(math.Round(s.perMillisecond))), s.logs[:0]
	for i, power := range s.levels {
		s.levels[i] = math.Sqrt(max(power, leastLevel*leastLevel))
		s.logs = append(s.logs, math.Log(s.levels[i]/leastLevel))
	}
	b.typical = leastLevel * math.Exp(stat.Mean(s.logs, nil))

	// So smooth a curve is ranked as well, and far sooner, by a few of its points.
	s.smooth, s.rough = dsp.MeanEnvelope(s.smooth, s.levels, s.width(levelSpan)), s.rough[:0]
	for part := range slices.Chunk(s.smooth, s.width(2)) {
		s.rough = append(s.rough, part[0])
	}
	slices.Sort(s.rough)
	b.quiet, b.loud = stat.Quantile(0.1, stat.Empirical, s.rough, nil), stat.Quantile(0.9, stat.Empirical, s.rough, nil)

	s.rough = append(s.rough[:0], s.logs...)
	for i, span := range swingSpans {
		s.smooth = dsp.MeanEnvelope(s.smooth, s.logs, s.width(span))
		b.swings[i] = floats.Distance(s.smooth, s.rough, 1) / float64(len(s.logs))
		s.smooth, s.rough = s.rough, s.smooth
	}
	b.drift = deviation(s.rough)
	return nil
}
