package synth

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/acquire"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/profile"
)

// An assemblyScore compares what was assembled from a raw recording with its truth.
type assemblyScore struct {
	found, right, total int     // discharges
	offset              float64 // of time zero from the true one, ms
	gain                float64 // by which the error is below that of a 5-point median, dB
	warnings            []string
	swapSeen            bool
}

func scoreAssembly(t *testing.T, item Item) assemblyScore {
	t.Helper()
	channels, truth := item.Recording.Channels, item.Truth.Rig.Triggers
	take := acquire.Take{
		Trigger: channels[triggerChannel], Needle: channels[needleChannel], Position: channels[positionChannel],
	}
	a, err := acquire.Assemble(t.Context(), []acquire.Take{take}, acquire.Options{})
	if err != nil {
		t.Fatalf("%s: %v", item.Name, err)
	}
	s := assemblyScore{found: len(a.Trigger.Discharges), total: len(truth), warnings: a.Warnings}

	// Where a spike has two peaks of one size, either may serve as time zero.
	var offsets []float64
	for _, time := range a.Trigger.Discharges {
		next, _ := slices.BinarySearch(truth, time-0.01)
		offsets = append(offsets, 1000*(time-truth[min(next, len(truth)-1)]))
	}
	s.offset = slices.Sorted(slices.Values(offsets))[len(offsets)/2]
	for _, offset := range offsets {
		if math.Abs(offset-s.offset) < 0.5 {
			s.right++
		}
	}
	level := func(scan *electrode.Scan) (sum float64) {
		grid, want := scan.Grid(), make([]float64, scan.Grid().Samples)
		for p := range grid.Positions {
			clear(want)
			own := int(math.Round((grid.Position(p) - item.Clean.Grid().First) / grid.Step))
			waveform{values: item.Clean.Trace(nil, own)}.addTo(want, -s.offset/grid.Interval())
			for sample, value := range want {
				sum += math.Pow(float64(scan.At(sample, p))-value, 2)
			}
		}
		return 10 * math.Log10(sum)
	}
	s.gain = level(profile.Median(a.Raw, 5)) - level(a.Scan)

	take.Trigger, take.Needle = take.Needle, take.Trigger
	_, err = acquire.Assemble(t.Context(), []acquire.Take{take}, acquire.Options{})
	s.swapSeen = errors.Is(err, acquire.ErrSwapped)
	return s
}

func TestARawScanAssemblesToItsUnit(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates a whole muscle")
	}
	r := DefaultRawScan()
	r.Classes, r.Corridor, r.Step, r.PerPosition = []Diagnosis{Healthy}, 8, 0.1, 2
	item := itemsOf(t, r, 1)[0]
	s := scoreAssembly(t, item)
	if s.total != 162 || s.right != s.total || s.found != s.total ||
		!(math.Abs(s.offset) <= 0.02) || s.gain < 0 || !s.swapSeen {
		t.Errorf("%+v", s)
	}
	if len(item.Truth.Rig.Second) < s.total || item.Truth.Rig.Positions[2] != -3.9 {
		t.Errorf("the second unit fires %d times, and the third discharge is at %g mm",
			len(item.Truth.Rig.Second), item.Truth.Rig.Positions[2])
	}
}
