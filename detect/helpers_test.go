package detect_test

import (
	"context"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/scanemg/scanemg/detect"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/experiments/synth"
)

// A signal is a channel and its true bursts.
type signal struct {
	electrode.Channel
	truth []evaluate.Period
}

// square returns the paper's signal without its taper.
func square() synth.Bursts {
	bursts := synth.DefaultBursts()
	bursts.Taper = 0
	return bursts
}

func synthesise(t rapid.TB, bursts synth.Bursts, n int) (signals []signal) {
	t.Helper()
	err := synth.Each(context.Background(), bursts, synth.Options{Subjects: n, Seed: 7}, func(item synth.Item) error {
		s := signal{Channel: item.Recording.Channels[0]}
		for _, interval := range item.Truth.Active {
			s.truth = append(s.truth, evaluate.Period(interval))
		}
		signals = append(signals, s)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return signals
}

// change passes each sample through f, with its time and the number of the true burst that holds it, or −1.
func (s signal) change(f func(v, time float64, burst int) float64) {
	next := 0
	for i, v := range s.Samples {
		time, burst := float64(i)/s.Rate, -1
		if next < len(s.truth) && time >= s.truth[next].End {
			next++
		}
		if next < len(s.truth) && time >= s.truth[next].Start {
			burst = next
		}
		s.Samples[i] = f(v, time, burst)
	}
}

func search(t rapid.TB, channel electrode.Channel, options detect.Options) detect.Result {
	t.Helper()
	result, err := detect.Channel(channel, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// score gives the mean sensitivity and specificity over signals, and the sums of the counts.
func score(t testing.TB, signals []signal, options detect.Options) (mean evaluate.DetectionScores) {
	t.Helper()
	for _, s := range signals {
		var found []evaluate.Period
		for _, burst := range search(t, s.Channel, options).Bursts {
			found = append(found, evaluate.Period{Start: burst.Start, End: burst.End})
		}
		scores := evaluate.Detection(s.truth, found, float64(len(s.Samples))/s.Rate)
		mean.Sensitivity += scores.Sensitivity / float64(len(signals))
		mean.Specificity += scores.Specificity / float64(len(signals))
		mean.Hits = mean.Hits + scores.Hits
		mean.Misses = mean.Misses + scores.Misses
		mean.Extras = mean.Extras + scores.Extras
	}
	return mean
}

// heartbeat is a wave of height 1 and about 60 ms, every 0.9 s.
func heartbeat(time float64) float64 {
	u := (math.Mod(time, 0.9) - 0.45) / 0.012
	return -u * math.Exp((1-u*u)/2)
}

var usual = detect.Defaults(detect.HMM)
