package model

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestFibresFollowTheirDistributions(t *testing.T) {
	unit := Unit{N0: 50_000, R0: 0.8, V0: 4, Z0: 70, X0: 0.3, Y0: -0.2, DZ: 6, CoV: 0.05}
	var x, y, z, v []float64
	for _, f := range unit.Fibres(nil, rand.New(rand.NewPCG(1, 1))) {
		if math.Hypot(f.X-unit.X0, f.Y-unit.Y0) > unit.R0 || !(math.Abs(f.Z-unit.Z0) <= unit.DZ/2) {
			t.Fatalf("%+v lies outside the unit", f)
		}
		x, y, z, v = append(x, f.X), append(y, f.Y), append(z, f.Z), append(v, f.Velocity)
	}
	for _, c := range []struct {
		name            string
		values          []float64
		mean, deviation float64
	}{{"x", x, 0.3, 0.4}, {"y", y, -0.2, 0.4}, {"z", z, 70, 6 / math.Sqrt(12)}, {"v", v, 4, 0.2}} {
		mean, deviation := stat.MeanStdDev(c.values, nil)
		if !(math.Abs(mean-c.mean) <= 0.02*c.deviation) || !(math.Abs(deviation/c.deviation-1) <= 0.01) {
			t.Errorf("%s is %g ± %g, want %g ± %g", c.name, mean, deviation, c.mean, c.deviation)
		}
	}
}

func TestDrawnUnitsAreValidAndEachFibreCountIsAsLikely(t *testing.T) {
	rng, ranges := rand.New(rand.NewPCG(2, 2)), ExtendedRanges()
	counts := map[int]int{}
	for range 31_000 {
		unit := ranges.Draw(rng)
		counts[unit.N0]++
		for _, p := range Parameters() {
			if !ranges[p].Contains(unit.Get(p)) {
				t.Fatalf("%v is out of range in %+v", p, unit)
			}
		}
		if err := unit.Fibres(nil, rng)[0].Validate(); err != nil {
			t.Fatal(err)
		}
	}
	for n := 1; n <= 31; n++ {
		if counts[n] < 880 || counts[n] > 1120 {
			t.Errorf("%d units have %d fibres, want about 1000", counts[n], n)
		}
	}
}

func TestBadRangesAreNamed(t *testing.T) {
	for _, c := range []struct {
		p    Parameter
		r    Range
		want string
	}{
		{N0, Range{0, 5}, "n0 (number of fibres) must be 1 to"},
		{N0, Range{1.5, 5}, "whole number"},
		{R0, Range{-1, 1}, "r0 (territory radius) must be 0 to 50 mm, not -1"},
		{V0, Range{5, 3}, "v0 is reversed"},
		{DZ, Range{1, math.NaN()}, "not NaN"},
	} {
		ranges := StandardRanges()
		ranges[c.p] = c.r
		if err := ranges.Validate(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v=%v: got %v, want %q", c.p, c.r, err, c.want)
		}
	}
}

func TestRangesAreNamedInJSON(t *testing.T) {
	text, _ := json.Marshal(ExtendedRanges())
	var back Ranges
	err := json.Unmarshal(text, &back)
	if err != nil || back != ExtendedRanges() || !strings.Contains(string(text), `"n0":{"low":1,"high":31}`) {
		t.Errorf("%s came back as %v, error %v", text, back, err)
	}
}
