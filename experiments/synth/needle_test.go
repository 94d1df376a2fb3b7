package synth

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/testenv"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

func (u UnitTruth) waveform(channel int) (w waveform) {
	for _, value := range u.Potentials[channel] {
		w.values = append(w.values, float64(value))
	}
	return w
}

func TestNeedleRecordingIsTheSumThatItsTruthTells(t *testing.T) {
	n := smallNeedle()
	n.Muscle.Jitter, n.Amplifier, n.Effort = model.Range{}, Amplifier{Spread: 0.3}, 30
	for _, item := range itemsOf(t, n, 1) {
		got := item.Recording.Channels[0].Samples
		want := make([]float64, len(got))
		for _, unit := range item.Truth.Units {
			for _, time := range unit.Discharges {
				unit.waveform(0).addTo(want, time*item.Truth.PotentialRate)
			}
		}
		floats.Scale(item.Truth.Gain, want)
		if miss := floats.Distance(got, want, 2) / floats.Norm(got, 2); !(miss < 0.002) {
			t.Errorf("%s differs from its truth by %.2g of its RMS", item.Name, miss)
		}
	}
}

func TestALowRateRecordsTheSameSignalWithoutAliasing(t *testing.T) {
	n := smallNeedle()
	n.Classes, n.Amplifier, n.Duration, n.Rate = []Diagnosis{Healthy}, Amplifier{}, 2, 20_000
	fine := itemsOf(t, n, 1)[0].Recording.Channels[0].Samples
	n.Rate = 1000
	coarse := itemsOf(t, n, 1)[0].Recording.Channels[0].Samples
	if len(coarse) != 2000 {
		t.Fatalf("got %d samples, want 2000", len(coarse))
	}
	expectNear(t, "the power from 310 to 430 Hz", powerWithin(t, coarse, 1000, 310, 430),
		powerWithin(t, fine, 20_000, 310, 430), 0.2)
}

func TestASpikeJittersAsSet(t *testing.T) {
	const rate, jitter = 100_000, 0.03
	unit := model.MotorUnit{Jitter: jitter, Fibres: []model.Fibre{{X: 0.2, Z: 70, Velocity: 4}}}
	needle, err := defaultInsertion().insert(&model.Pool{Muscle: model.DefaultMuscle(), Units: []model.MotorUnit{unit}},
		Place{Z: 90}, 0, rate)
	if err != nil {
		t.Fatal(err)
	}
	potential, rng := needle.potential(unit), random.Stream(1, "test", 0)
	var peaks []float64
	for range 1000 {
		signal := make([]float64, 1000)
		potential.addTo(signal, 0, rng)
		peaks = append(peaks, float64(floats.MinIdx(signal))*1000/rate)
	}
	expectNear(t, "the deviation of the peak's time", stat.StdDev(peaks, nil), jitter, 0.07)
}

// A shape holds the medians of some potentials' measures.
type shape struct{ amplitude, duration, turns float64 }

// shapeOf measures, as a clinician does, the units that have fibres near the needle: the few largest in each subject.
func shapeOf(t *testing.T, diagnosis Diagnosis, severity float64) shape {
	const (
		baseline = 10   // µV
		turn     = 0.05 // of the amplitude
	)
	n := DefaultNeedle()
	n.Classes, n.Severity, n.Duration = []Diagnosis{diagnosis}, model.Range{Low: severity, High: severity}, 0.2
	n.Muscle.Variation, n.Unsteadiness, n.EffortSpread = 0, 0, 0
	n.Distance, n.Clearance = model.Range{Low: 20, High: 20}, model.Range{Low: 0.2, High: 0.2}
	var amplitudes, durations, turns []float64
	for index := range 12 {
		// The same low-threshold units are measured in health and in disease, whatever the drive.
		m := n.member(1, index)
		p := n.patient(m, n.Contraction)
		p.drive = 8
		needle, err := n.insert(p.pool, n.approach(p, m.stream("place")), n.Clearance.Low, needleRate)
		if err != nil {
			t.Fatal(err)
		}
		for _, unit := range p.pool.Units {
			near := func(f model.Fibre) bool { return math.Hypot(f.X-needle.place.X, f.Y-needle.place.Y) < 0.5 }
			if unit.Threshold > p.drive || !slices.ContainsFunc(unit.Fibres, near) {
				continue
			}
			x := needle.solve(needle.pushAside(unit.Fibres))
			amplitude := slices.Max(x) - slices.Min(x)
			off := func(value float64) bool { return math.Abs(value) > baseline }
			first := slices.IndexFunc(x, off)
			turns = append(turns, float64(len(profile.Turns(nil, x, turn*amplitude))))
			slices.Reverse(x)
			amplitudes = append(amplitudes, amplitude)
			durations = append(durations, float64(len(x)-slices.IndexFunc(x, off)-first)*1000/needleRate)
		}
	}
	s := shape{middleOf(amplitudes), middleOf(durations), stat.Mean(turns, nil)}
	t.Logf("%s %g: %d potentials of %.0f µV, %.1f ms and %.1f turns",
		diagnosis, severity, len(turns), s.amplitude, s.duration, s.turns)
	return s
}

func TestPotentialsChangeWithDiseaseAndItsSeverity(t *testing.T) {
	testenv.SkipIfHurried(t)
	healthy := shapeOf(t, Healthy, 0)
	if healthy.amplitude < 200 || healthy.amplitude > 600 || healthy.duration < 7 || healthy.duration > 13 {
		t.Errorf("healthy potentials are %+v, want 200 to 600 µV and about 10 ms", healthy)
	}
	ranked := []shape{
		shapeOf(t, Myopathy, 1), shapeOf(t, Myopathy, 0.5), healthy,
		shapeOf(t, Neuropathy, 0.5), shapeOf(t, Neuropathy, 1),
	}
	for i := 1; i < len(ranked); i++ {
		if ranked[i].amplitude <= ranked[i-1].amplitude || ranked[i].duration <= ranked[i-1].duration {
			t.Errorf("from severe myopathy to severe neuropathy, potentials do not grow at step %d: %+v", i, ranked)
		}
	}
	if ranked[0].turns <= healthy.turns {
		t.Errorf("myopathic potentials have %.1f turns, and healthy ones %.1f", ranked[0].turns, healthy.turns)
	}
}

func TestDrivesGiveTheirActiveIntervals(t *testing.T) {
	// The first unit's threshold is a thirtieth of the last's, and so of this effort.
	const effort, threshold = 50, 1.0 / 30
	for drive, want := range map[Drive][]Interval{
		Constant:  {{0, 4}},
		Ramp:      {{4 * threshold, 4}},
		Trapezoid: {{0.4 + 0.8*threshold, 3.6 - 0.8*threshold}},
		Bursting:  {{1, 2}, {3, 4}},
	} {
		n := smallNeedle()
		n.Classes, n.Effort, n.Contraction = []Diagnosis{Healthy}, effort, Contraction{Duration: 4, Drive: drive}
		truth := itemsOf(t, n, 1)[0].Truth
		if !slices.EqualFunc(truth.Active, want,
			func(a, b Interval) bool { return math.Abs(a.Start-b.Start) < 0.003 && math.Abs(a.End-b.End) < 0.003 }) {
			t.Errorf("%s: active in %v, want %v", drive, truth.Active, want)
		}
		for _, unit := range truth.Units {
			for _, time := range unit.Discharges {
				if time >= 0 && !slices.ContainsFunc(truth.Active,
					func(a Interval) bool { return time >= a.Start && time <= a.End }) {
					t.Fatalf("%s: a unit fires at %g s, outside %v", drive, time, truth.Active)
				}
			}
		}
	}
}

// BenchmarkNeedle makes one recording of 11.2 s with the defaults.
func BenchmarkNeedle(b *testing.B) {
	for _, diagnosis := range DefaultNeedle().Classes {
		b.Run(string(diagnosis), func(b *testing.B) {
			n := DefaultNeedle()
			n.Classes = []Diagnosis{diagnosis}
			b.ReportAllocs()
			for index := 0; b.Loop(); index++ {
				if _, err := n.subject(1, index); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
