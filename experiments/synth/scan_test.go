package synth

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

func healthyScan() Scan {
	s := DefaultScan()
	s.Classes, s.Window = []Diagnosis{Healthy}, 25
	return s
}

// scanMiss returns the RMS difference of a scan from its item's clean one, as a share of that one's RMS.
func scanMiss(scan *electrode.Scan, item Item) float64 {
	var miss, size float64
	for position := range scan.Grid().Positions {
		want := item.Clean.Trace(nil, position)
		floats.Scale(item.Truth.Gain, want)
		miss, size = math.Hypot(miss, floats.Distance(scan.Trace(nil, position), want, 2)), math.Hypot(size, floats.Norm(want, 2))
	}
	return miss / size
}

func TestAScanDiffersFromItsCleanOneOnlyByWhatIsSet(t *testing.T) {
	s := healthyScan()
	s.Effort, s.Amplifier, s.Step = 0, Amplifier{}, 0.25
	jittered := itemsOf(t, s, 1)[0]
	if miss := scanMiss(jittered.Scan, jittered); miss < 0.01 || miss > 0.2 {
		t.Errorf("jitter changes the scan by %.3f of its RMS", miss)
	}
	s.Muscle.Jitter = model.Range{}
	steady := itemsOf(t, s, 1)[0]
	if miss := scanMiss(steady.Scan, steady); miss > 0.005 {
		t.Errorf("with no jitter, noise or background, the scan differs by %.3f of its RMS", miss)
	}
}

func TestPastTheUnitTheCannulaInvertsItsPotential(t *testing.T) {
	s := healthyScan()
	s.Effort, s.Step = 0, 0.25
	with := itemsOf(t, s, 2)
	s.Cannula = 0
	for i, without := range itemsOf(t, s, 2) {
		grid := without.Clean.Grid()
		unit := make([]float64, grid.Samples)
		for position := range grid.Positions {
			floats.Add(unit, without.Clean.Trace(nil, position))
		}
		past, before := with[i].Clean.Trace(nil, 0), with[i].Clean.Trace(nil, grid.Positions-1)
		if r := stat.Correlation(past, unit, nil); r > -0.8 {
			t.Errorf("past the unit, the trace has a correlation of %.2f with the unit's mean potential", r)
		}
		if ratio := floats.Norm(past, 2) / floats.Norm(before, 2); ratio < 2 {
			t.Errorf("the trace past the unit is only %.1f times that before it", ratio)
		}
	}
}

func TestProfileFindsTheFractionsAmongOtherUnits(t *testing.T) {
	several := 0
	for _, item := range itemsOf(t, healthyScan(), 3) {
		if !profile.HasBackground(item.Scan) || profile.HasBackground(item.Clean) {
			t.Errorf("%s: the background is not told from the unit", item.Name)
		}
		raw, filtered := scanMiss(item.Scan, item), scanMiss(profile.Median(item.Scan, profile.BackgroundMedian), item)
		if filtered > raw/2 {
			t.Errorf("%s: the median takes the error only from %.2f to %.2f", item.Name, raw, filtered)
		}

		want := profile.Extract(item.Clean, profile.Settings{})
		got := profile.Extract(item.Scan, profile.Settings{Median: profile.BackgroundMedian})
		t.Logf("%s: error %.2f, then %.2f; %d fractions, found %d", item.Name, raw, filtered, len(want.Fractions), len(got.Fractions))
		if len(got.Fractions) > 1 {
			several++
		}
		// A step in latency near the threshold may part two fractions in only one of the scans.
		if extra := len(got.Fractions) - len(want.Fractions); extra < -1 || extra > 1 || sharedExtent(item.Scan.Grid(), got, want) < 0.8 {
			t.Errorf("%s: got the fractions %+v, want %+v", item.Name, got.Fractions, want.Fractions)
		}
		expectNear(t, item.Name+"'s highest peak", got.Highest.Amplitude/item.Truth.Gain, want.Highest.Amplitude, 0.15)

		// A fraction's spike follows the arrival of a branch's waves, near where the corridor crosses its patch.
		unit, needle := item.Truth.Units[*item.Truth.Scanned], item.Truth.Needle
		for _, fraction := range got.Fractions {
			if fraction.Peak.Position < -unit.Territory.Radius-0.5 {
				t.Errorf("%s: the cannula effect %+v is taken for a fraction", item.Name, fraction)
			}
			if fraction.Peak.Amplitude < 0.2*got.Highest.Amplitude {
				continue // a fraction that fades near the threshold may break up, far from any patch
			}
			if !slices.ContainsFunc(unit.Branches, func(b model.Branch) bool {
				arrival := (needle.Z - b.Z) / unit.Velocity
				return math.Hypot(b.X-needle.X, b.Y-needle.Y-fraction.Peak.Position) < b.Radius+1 && math.Abs(fraction.Peak.Time-0.5-arrival) < 1.5
			}) {
				t.Errorf("%s: no branch explains the fraction %+v", item.Name, fraction)
			}
		}
	}
	if several < 2 {
		t.Errorf("only %d of 3 units have several fractions", several)
	}
}

// sharedExtent returns the positions that lie in fractions of both profiles, over those in either's.
func sharedExtent(grid electrode.Grid, a, b profile.Profile) float64 {
	var both, either float64
	for position := range grid.Positions {
		covers := func(f profile.Fraction) bool {
			return f.From <= grid.Position(position) && grid.Position(position) <= f.To
		}
		inA, inB := slices.ContainsFunc(a.Fractions, covers), slices.ContainsFunc(b.Fractions, covers)
		if inA && inB {
			both++
		}
		if inA || inB {
			either++
		}
	}
	return both / either
}
