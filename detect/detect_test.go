package detect_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/scanemg/scanemg/detect"
	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/random"
)

func sameTimes(a, b detect.Burst) bool { return a.Start == b.Start && a.End == b.End }

func TestUnitAndOffsetDoNotMatter(t *testing.T) {
	for _, method := range detect.Methods() {
		for _, scale := range []float64{1e-6, -1e200, 1e-200} {
			s, options := synthesise(t, square(), 1)[0], detect.Defaults(method)
			want := search(t, s.Channel, options).Bursts
			s.change(func(v, _ float64, _ int) float64 { return scale * (v + 2048) })
			got := search(t, s.Channel, options).Bursts
			if !slices.EqualFunc(got, want, sameTimes) ||
				!(math.Abs(got[0].RMS/want[0].RMS/math.Abs(scale)-1) <= 1e-9) {
				t.Errorf("%s, times %g: %v, want %v", method, scale, got, want)
			}
		}
	}
}

func TestBurstsAtTheEndsAreCut(t *testing.T) {
	s := synthesise(t, square(), 1)[0]
	s.Samples = s.Samples[int(s.Rate*(s.truth[0].Start+0.5)):int(s.Rate*(s.truth[2].Start+0.5))]
	got := search(t, s.Channel, usual).Bursts
	if len(got) != 3 || !got[0].Cut || got[1].Cut || !got[2].Cut ||
		got[0].Start != 0 || got[2].End != float64(len(s.Samples))/s.Rate {
		t.Errorf("%+v", got)
	}
}

func TestTheSearchGoesAroundAGap(t *testing.T) {
	for warning, filler := range map[string]float64{
		"samples are missing from": math.NaN(), "the value is stuck from": 0,
	} {
		s := synthesise(t, square(), 1)[0]
		from, to := s.truth[1].Start+0.5, s.truth[2].Start+0.5
		s.change(func(v, time float64, _ int) float64 {
			if time >= from && time < to {
				return filler
			}
			return v + 2048
		})
		options := usual
		options.KeepFiltered = true
		result := search(t, s.Channel, options)
		if len(result.Bursts) != len(s.truth) || len(result.Warnings) != 1 ||
			!strings.Contains(result.Warnings[0], "channel EMG: "+warning) {
			t.Fatalf("%+v, %v; want %d bursts", result.Bursts, result.Warnings, len(s.truth))
		}
		before, after := result.Bursts[1], result.Bursts[2]
		if !before.Cut || !after.Cut || !(math.Abs(before.End-from) <= 0.005) || !(math.Abs(after.Start-to) <= 0.005) {
			t.Errorf("the gap from %g to %g s lies between %+v and %+v", from, to, before, after)
		}
		if len(result.Filtered) != len(s.Samples) || !math.IsNaN(result.Filtered[int((from+1)*s.Rate)]) {
			t.Error("the filtered signal has no gap")
		}
	}
}

func TestStrayMissingSamplesSplitNoBurst(t *testing.T) {
	signals := synthesise(t, square(), 1)
	for i := 0; i < len(signals[0].Samples); i += 41 {
		signals[0].Samples[i] = math.NaN()
	}
	if got := score(t, signals, usual); got.Misses+got.Extras > 0 || got.Sensitivity < 0.98 || got.Specificity < 0.98 {
		t.Errorf("%+v", got)
	}
}

func TestMinimumDurationsCloseGapsAndThenDropBursts(t *testing.T) {
	s := synthesise(t, square(), 1)[0] // phases of 1.2 to 1.8 s
	for _, method := range []detect.Method{detect.HMM, detect.Runs} {
		options := detect.Defaults(method)
		options.MinBurst = 2 * time.Second
		if got := search(t, s.Channel, options).Bursts; len(got) != 0 {
			t.Errorf("%s: %v", method, got)
		}
		options.MinGap = 2 * time.Second
		if got := search(t, s.Channel, options).Bursts; len(got) != 1 {
			t.Errorf("%s: %v", method, got)
		}
	}
}

func TestFlatAndSteadyChannelsGetANote(t *testing.T) {
	steady := square()
	steady.SNR = 0
	for note, samples := range map[string][]float64{
		"it is flat": slices.Repeat([]float64{0.1}, 999), "level never changes": synthesise(t, steady, 1)[0].Samples,
	} {
		for _, method := range detect.Methods() {
			result := search(t, electrode.Channel{Rate: 250, Samples: samples}, detect.Defaults(method))
			if result.Bursts == nil || len(result.Bursts) > 0 ||
				!strings.Contains(strings.Join(result.Notes, ""), note) {
				t.Errorf("%s: %+v, want the note %q", method, result, note)
			}
		}
	}
}

func TestBadInput(t *testing.T) {
	good := synthesise(t, square(), 1)[0].Samples
	type call struct {
		electrode.Channel
		detect.Options
	}
	for want, spoil := range map[string]func(*call){
		"10 samples, and finding bursts needs at least 63": func(c *call) { c.Samples = good[:10] },
		"all of its samples are missing": func(
			c *call,
		) {
			c.Samples = slices.Repeat([]float64{math.NaN()}, 100)
		},
		"leave no stretch": func(c *call) {
			c.Samples = slices.Concat(good[:50],
				slices.Repeat([]float64{math.Inf(1)}, 50))
		},
		"rate is not known":      func(c *call) { c.Rate = 0 },
		"sampled at 10 Hz":       func(c *call) { c.Rate = 10 },
		"125 Hz":                 func(c *call) { c.Band = dsp.Band{Low: 20, High: 450} },
		"did you mean runs":      func(c *call) { c.Method = "rnus" },
		"shortest gap is -1s":    func(c *call) { c.MinGap = -time.Second },
		"mains frequency is NaN": func(c *call) { c.Mains = math.NaN() },
		"threshold is 0%":        func(c *call) { c.Method, c.Percent = detect.RMS, 0 },
	} {
		c := call{electrode.Channel{Rate: 250, Samples: good}, usual}
		spoil(&c)
		if _, err := detect.Channel(c.Channel, c.Options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnUnfitChannelDoesNotStopTheOthers(t *testing.T) {
	s := synthesise(t, square(), 1)[0]
	recording := &electrode.Recording{
		Channels: []electrode.Channel{{Name: "SpO2", Rate: 1, Samples: make([]float64, 28)}, s.Channel},
	}
	results, err := detect.Recording(t.Context(), recording, usual)
	if err != nil || len(results[0].Warnings) != 1 || len(results[1].Bursts) != len(s.truth) {
		t.Errorf("%+v, %v", results, err)
	}
	recording.Channels = recording.Channels[:1]
	if _, err := detect.Recording(t.Context(), recording, usual); err == nil {
		t.Error("no error, though no channel was searched")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := detect.Recording(ctx, recording, usual); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled call gave %v", err)
	}
}

func TestAnySignalGivesOrderedBurstsThatKeepTheMinima(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		channel := electrode.Channel{Rate: rapid.SampledFrom([]float64{50, 101, 250, 512, 1925.926}).Draw(t, "rate")}
		rng := random.Stream(1, "test", 0)
		for range rapid.IntRange(1, 25).Draw(t, "pieces") {
			deviation := rapid.SampledFrom([]float64{0, 1e-9, 1, 1, 3, 30, 1e9, math.NaN()}).Draw(t, "deviation")
			for range rapid.IntRange(1, 300).Draw(t, "length") {
				channel.Samples = append(channel.Samples, deviation*rng.NormFloat64())
			}
		}
		for _, method := range detect.Methods() {
			options := detect.Defaults(method)
			options.MinBurst = time.Duration(rapid.IntRange(0, 100).Draw(t, "burst")) * time.Millisecond
			options.KeepFiltered = true
			result, err := detect.Channel(channel, options)
			if err != nil && !strings.Contains(err.Error(), "needs") && !strings.Contains(err.Error(), "missing") {
				t.Fatal(err)
			}
			previous := detect.Burst{End: math.Inf(-1)}
			for _, b := range result.Bursts {
				between := result.Filtered[int(max(previous.End, 0)*channel.Rate):int(b.Start*channel.Rate+0.5)]
				apart := b.Start > previous.End &&
					(b.Start-previous.End >= options.MinGap.Seconds()-1e-9 || slices.ContainsFunc(between, math.IsNaN))
				within := b.Start >= 0 && b.End <= float64(len(channel.Samples))/channel.Rate
				if !apart || !within || b.End-b.Start < max(options.MinBurst.Seconds()-1e-9, 1e-9) || !(b.RMS >= 0) {
					t.Fatalf("%s: %+v follows %+v", method, b, previous)
				}
				previous = b
			}
		}
	})
}

// BenchmarkChannel shows that the time for a sample does not grow with the recording.
func BenchmarkChannel(b *testing.B) {
	for _, length := range []time.Duration{time.Minute, time.Hour} {
		bursts := square()
		bursts.Rate, bursts.Duration, bursts.Amplifier.Hum = 2000, length.Seconds(), 100
		s := synthesise(b, bursts, 1)[0]
		for _, method := range []detect.Method{detect.HMM, detect.Runs} {
			b.Run(string(method)+"/"+length.String(), func(b *testing.B) {
				for b.Loop() {
					search(b, s.Channel, detect.Defaults(method))
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(s.Samples)), "ns/sample")
			})
		}
	}
}
