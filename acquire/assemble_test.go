package acquire

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/profile"
)

func assemble(t testing.TB, o Options, takes ...Take) *Assembly {
	t.Helper()
	a, err := Assemble(t.Context(), takes, o)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// miss returns the RMS difference of a scan from the true unit, over that one's RMS.
func miss(scan *electrode.Scan) float64 {
	var off, size float64
	grid := scan.Grid()
	for sample := range grid.Samples {
		for p, value := range scan.Row(sample) {
			want := unitAt(grid.Position(p), grid.Time(sample))
			off, size = off+square(float64(value)-want), size+want*want
		}
	}
	return math.Sqrt(off / size)
}

// expectSound fails unless an assembly is the usual rig's unit, with no warning.
func expectSound(t *testing.T, a *Assembly) {
	t.Helper()
	if grid := a.Scan.Grid(); grid.Positions != 61 || grid.First != -1.5 || grid.Step != 0.05 {
		t.Errorf("the grid is %v", grid)
	}
	if miss := miss(a.Scan); !(miss <= 0.12) || len(a.Warnings) > 0 {
		t.Errorf("the scan is off by %.3f of its RMS, with the warnings %q", miss, a.Warnings)
	}
}

func counted(take Take) Take {
	take.Position = electrode.Channel{}
	return take
}

// over returns the samples of a channel between two times in seconds.
func over(channel electrode.Channel, start, end float64) []float64 {
	return channel.Samples[int(start*channel.Rate):min(int(end*channel.Rate), len(channel.Samples))]
}

func TestDischargesAreFoundOnAnyRig(t *testing.T) {
	for name, change := range hardRigs {
		r := usualRig()
		r.positions = 120
		change(&r)
		if testing.Short() && r.rate > 4000 {
			continue
		}
		take, times := r.record(1)
		a := assemble(t, Options{}, take)
		if missed, wrong := score(a.Trigger.Discharges, times); missed > 2 || wrong > 2 || len(a.Trigger.Jumps) > 0 {
			t.Errorf("%s: %d missed and %d wrong of %d; %q", name, missed, wrong, len(times), a.Warnings)
		}
	}
}

func TestSweepsAreAlignedBetweenSamples(t *testing.T) {
	r := usualRig()
	r.noise = 0.005
	take, times := r.record(2)
	for name, o := range map[string]Options{"shape": {}, "threshold": {Threshold: -750}} {
		found := assemble(t, o, take).Trigger.Discharges
		var offs []float64
		for _, time := range found {
			next, _ := slices.BinarySearch(times, time-0.001)
			offs = append(offs, math.Abs(time-times[clamp(next, len(times))])*r.rate)
		}
		if median(offs) > 0.05 {
			t.Errorf("by %s, discharges are off by %.3f samples", name, median(offs))
		}
	}
}

func TestEveryWayToPlaceSweepsGivesTheUnit(t *testing.T) {
	r := usualRig()
	single, times := r.record(3)
	r.each = 3
	triple, tripleTimes := r.record(3)
	cases := map[string]func() (Options, []Take){
		"counted": func() (Options, []Take) { return Options{}, []Take{counted(single)} },
		"three for each": func() (Options, []Take) {
			return Options{PerPosition: 3, Positions: 61}, []Take{counted(triple)}
		},
		"given times": func() (Options, []Take) {
			return Options{Times: times}, []Take{{Needle: single.Needle}}
		},
		"a noisy and slow position channel in µm": func() (Options, []Take) {
			take, rng := triple, rand.New(rand.NewPCG(1, 1))
			take.Position = electrode.Channel{Unit: "µm", Rate: 1000}
			for part := range slices.Chunk(triple.Position.Samples, 10) {
				take.Position.Samples = append(take.Position.Samples, 1000*part[0]+5*rng.NormFloat64())
			}
			return Options{}, []Take{take}
		},
		"a file for each position": func() (_ Options, takes []Take) {
			for i := 0; i < len(tripleTimes); i += 3 {
				takes = append(takes, excerpt(triple, tripleTimes[i]-0.02, tripleTimes[i+2]+0.022))
			}
			return Options{}, takes
		},
		"a file for each sweep": func() (_ Options, takes []Take) {
			for _, time := range times {
				takes = append(takes, excerpt(single, time-0.01, time+0.02))
			}
			return Options{}, takes
		},
		"long pulses": func() (Options, []Take) {
			take := counted(single)
			take.Trigger.Samples = make([]float64, len(single.Trigger.Samples))
			for _, time := range times {
				r.add(take.Trigger.Samples, time, func(ms float64) float64 { return 5 * min(max(0.5+ms/0.15, 0), 1) })
			}
			return Options{}, []Take{take}
		},
		"hum, drift and an inverted needle in mV": func() (Options, []Take) {
			take := counted(single)
			take.Needle.Unit, take.Needle.Samples = "mV", slices.Clone(single.Needle.Samples)
			take.Trigger.Samples = slices.Clone(single.Trigger.Samples)
			for i, value := range take.Needle.Samples {
				time := float64(i) / r.rate
				artefact := 2000 + 200*math.Sin(2*math.Pi*50*time) + 300*math.Sin(2*time)
				take.Needle.Samples[i] = -(value + artefact) / 1000
				take.Trigger.Samples[i] += 3 * artefact
			}
			return Options{Invert: true}, []Take{take}
		},
	}
	for name, prepare := range cases {
		t.Run(name, func(t *testing.T) {
			o, takes := prepare()
			expectSound(t, assemble(t, o, takes...))
		})
	}

	pushed, drawn := assemble(t, Options{Step: -0.05}, counted(single)), assemble(t, Options{}, counted(single))
	if !slices.Equal(pushed.Raw.Trace(nil, 0), drawn.Raw.Trace(nil, 60)) {
		t.Error("a negative step does not reverse the corridor")
	}
	if raw, median := miss(drawn.Raw), miss(profile.Median(drawn.Raw, 5)); miss(drawn.Scan) > median || median > raw {
		t.Errorf("the errors are %.3f cleaned, %.3f by the median and %.3f raw", miss(drawn.Scan), median, raw)
	}
}

func excerpt(take Take, start, end float64) Take {
	take = counted(take)
	take.Trigger.Samples, take.Needle.Samples = over(take.Trigger, start, end), over(take.Needle, start, end)
	return take
}

func TestFaultsAreNamedWithTheirTime(t *testing.T) {
	if testing.Short() {
		t.Skip("assembles two dozen recordings")
	}
	r := usualRig()
	r.positions = 101
	fill := func(samples []float64, value float64) {
		for i := range samples {
			samples[i] = value
		}
	}
	// takeOver puts another rig's trigger in the place of this one's, from 6 s on.
	takeOver := func(change func(*rig)) func(*Take, *Options) {
		return func(take *Take, _ *Options) {
			other := r
			other.positions = 150
			change(&other)
			with, _ := other.record(9)
			copy(over(take.Trigger, 6, 99), with.Trigger.Samples)
		}
	}
	for name, c := range map[string]struct {
		spoil func(*Take, *Options)
		fails bool
		want  string
	}{
		"flat":  {func(k *Take, _ *Options) { fill(k.Trigger.Samples, 3) }, true, "flat from 0.00 s to 10."},
		"noise": {func(k *Take, _ *Options) { noiseOnly(k.Trigger.Samples) }, true, "no regular train"},
		"lost":  {func(k *Take, _ *Options) { fill(over(k.Trigger, 4, 5), 0) }, false, "lost from 3.9"},
		"lost, with a gap": {
			func(k *Take, _ *Options) { fill(over(k.Trigger, 4, 5), math.NaN()) }, false, "positions are interpolated",
		},
		"lost to the end": {func(k *Take, _ *Options) { noiseOnly(over(k.Trigger, 7, 99)) }, false, "lost from 6.9"},
		"one missed while counting": {
			func(k *Take, _ *Options) { *k = counted(*k); fill(over(k.Trigger, 4, 4.11), 0) },
			false, "missing near 4.0",
		},
		"taken over by another shape": {takeOver(func(r *rig) {
			r.spike = biphasic
			r.width = 0.5
		}), false, "another unit"},
		"taken over by a larger unit": {takeOver(func(r *rig) { r.size *= 1.6 }), false, "another unit"},
		"taken over by a like unit":   {takeOver(func(r *rig) { r.width *= 1.2 }), false, "another unit"},
		"left to the second unit": {takeOver(func(r *rig) {
			r.size = 500
			r.spike = biphasic
		}), false, "another unit"},
		"swapped": {
			func(k *Take, _ *Options) { k.Trigger, k.Needle = swapped(*k) }, true, "swapped",
		},
		"one channel twice": {func(k *Take, _ *Options) { k.Trigger = k.Needle }, true, "same signal"},
		"no unit on the needle": {
			func(k *Take, _ *Options) { noiseOnly(k.Needle.Samples) }, false, "holds no unit",
		},
		"needle missing": {
			func(k *Take, _ *Options) { fill(over(k.Needle, 2, 2.3), math.NaN()) }, false, "short at 2.0",
		},
		"needle dead": {
			func(k *Take, _ *Options) { fill(over(k.Needle, 2, 2.3), 0) }, false, "no sweep was",
		},
		"needle clipped": {func(k *Take, _ *Options) {
			for i, value := range k.Needle.Samples {
				k.Needle.Samples[i] = max(value, -400)
			}
		}, false, "clipped at"},
		"no unit": {func(k *Take, _ *Options) { k.Needle.Unit = "" }, true, "unit is unknown"},
		"too few": {
			func(k *Take, o *Options) { *k, o.Positions = counted(*k), 200 }, true, "too few discharges for 200",
		},
		"no multiple": {
			func(k *Take, o *Options) { *k, o.PerPosition = counted(*k), 3 }, false, "no multiple of 3",
		},
		"too fine a step": {func(_ *Take, o *Options) { o.Step = 0.005 }, true, "too few discharges for 1001"},
		"times in ms": {
			func(_ *Take, o *Options) { o.Times = []float64{100, 200, 300, 400, 500} }, true, "in seconds",
		},
		"low threshold": {func(_ *Take, o *Options) { o.Threshold = -250 }, false, "too soon"},
		"short sweeps":  {func(_ *Take, o *Options) { o.Before, o.After = 10, 3.5 }, false, "edge of the sweeps"},
	} {
		take, _ := r.record(4)
		var o Options
		c.spoil(&take, &o)
		a, err := Assemble(t.Context(), []Take{take}, o)
		said := fmt.Sprint(err)
		if err == nil {
			said = strings.Join(a.Warnings, "\n")
		}
		if (err != nil) != c.fails || !strings.Contains(said, c.want) {
			t.Errorf("%s: got %q (an error: %v), want %q", name, said, err != nil, c.want)
		}
	}
}

func swapped(take Take) (trigger, needle electrode.Channel) {
	take.Trigger.Unit = "µV"
	return take.Needle, take.Trigger
}

func noiseOnly(samples []float64) {
	rng := rand.New(rand.NewPCG(5, 5))
	for i := range samples {
		samples[i] = 20 * rng.NormFloat64()
	}
}

func TestAssembleStopsWhenCancelled(t *testing.T) {
	take, _ := usualRig().record(1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Assemble(ctx, []Take{take}, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzAssemble(f *testing.F) {
	f.Add([]byte{1, 200, 3, 0, 0, 90, 128}, uint16(3000), uint8(0), 0.0)
	f.Add([]byte{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 100},
		uint16(900), uint8(3), 0.0)
	f.Add([]byte{5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 90, 160, 40},
		uint16(900), uint8(4), 9.0)
	f.Fuzz(func(t *testing.T, pattern []byte, samples uint16, flags uint8, threshold float64) {
		if len(pattern) == 0 {
			return
		}
		channel := func(shift int) electrode.Channel {
			c := electrode.Channel{Unit: "µV", Rate: 1000}
			for i := range int(samples % 4096) {
				value := float64(int8(pattern[(i+shift)%len(pattern)]))
				if value == -128 {
					value = math.NaN()
				}
				c.Samples = append(c.Samples, value)
			}
			return c
		}
		takes := []Take{{Trigger: channel(0), Needle: channel(1)}}
		if flags&1 != 0 {
			takes[0].Position = channel(2)
		}
		a, err := Assemble(t.Context(), slices.Repeat(takes, 1+int(flags>>1&7)), Options{Threshold: threshold})
		if err == nil && math.IsNaN(a.Scan.Peak()-a.Scan.Peak()) {
			t.Error("the scan is not finite")
		}
	})
}

// BenchmarkAssemble takes five minutes at 20 kHz.
func BenchmarkAssemble(b *testing.B) {
	r := usualRig()
	r.rate, r.positions, r.each = 20_000, 300, 10
	take, _ := r.record(1)
	b.ReportAllocs()
	for b.Loop() {
		assemble(b, Options{}, take)
	}
}
