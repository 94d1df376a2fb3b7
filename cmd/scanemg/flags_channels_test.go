package main

import (
	"slices"
	"testing"
)

func TestFilesFromAShellAreOrderedByTheirNumbers(t *testing.T) {
	want := []string{"p1.wav", "p2.wav", "p10.wav"}
	for _, given := range [][]string{{"p1.wav", "p10.wav", "p2.wav"}, {"p10.wav", "p1.wav", "p2.wav"}} {
		got := slices.SortedFunc(slices.Values(given), compareNumbered)
		if !sortedAsText(given) || !slices.Equal(got, want) {
			t.Errorf("%v gives %v", given, got)
		}
	}
	slices.Reverse(want)
	if sortedAsText(want) {
		t.Error("an order of the user's own is taken for a shell's")
	}
}
