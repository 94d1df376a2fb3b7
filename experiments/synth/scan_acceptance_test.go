//go:build acceptance

package synth

import (
	"math"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

func TestProfileFindsTheFractionsAmongOtherUnits(t *testing.T) {
	for _, item := range itemsOf(t, healthyScan(), 3) {
		if !profile.HasBackground(item.Scan) || profile.HasBackground(item.Clean) || profile.NeedsCleaning(item.Clean) {
			t.Errorf("%s: the background is not told from the unit", item.Name)
		}
		examined := profile.Examine(item.Scan, profile.CleanAuto, profile.Settings{})
		raw, filtered := scanMiss(item.Scan, item), scanMiss(examined.Scan, item)
		if filtered > raw/2 {
			t.Errorf("%s: cleaning takes the error only from %.2f to %.2f", item.Name, raw, filtered)
		}

		alone := profile.Examine(item.Clean, profile.CleanAuto, profile.Settings{})
		want, got := alone.Profile, examined.Profile
		expectNear(t, item.Name+"'s cross-section", examined.Length, alone.Length, 0.1)
		if examined.Macro == nil || alone.Macro == nil {
			t.Fatalf("%s has no macro potential", item.Name)
		}
		expectNear(t, item.Name+"'s macro potential",
			examined.Macro.Amplitude/item.Truth.Gain, alone.Macro.Amplitude, 0.1)
		t.Logf("%s: error %.2f, then %.2f; %d fractions, found %d",
			item.Name, raw, filtered, len(want.Fractions), len(got.Fractions))
		expectNear(t, item.Name+"'s highest peak", got.Highest.Amplitude/item.Truth.Gain, want.Highest.Amplitude, 0.15)

		// A fraction's spike follows the arrival of a branch's waves, near where the corridor crosses its patch.
		unit, needle := item.Truth.Units[*item.Truth.Scanned], item.Truth.Needle
		for _, fraction := range got.Fractions {
			if fraction.Peak.Position < -unit.Territory.Radius-0.5 {
				t.Errorf("%s: the cannula effect %+v is taken for a fraction", item.Name, fraction)
			}
		}
		for _, fraction := range strongFractions(got) {
			if !slices.ContainsFunc(unit.Branches, func(b model.Branch) bool {
				arrival := (needle.Z - b.Z) / unit.Velocity
				return math.Hypot(b.X-needle.X, b.Y-needle.Y-fraction.Peak.Position) < b.Radius+1 &&
					math.Abs(fraction.Peak.Time-0.5-arrival) < 1.5
			}) {
				t.Errorf("%s: no branch explains the fraction %+v", item.Name, fraction)
			}
		}
	}
}
