package detect_test

import (
	"math"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/detect"
	"github.com/scanemg/scanemg/internal/testenv"
)

func TestRunsMatchesThePublishedTable(t *testing.T) {
	for samples, published := range map[float64][2]float64{120: {0.9673, 0.9636}, 375: {0.9829, 0.9815}} {
		bursts := square()
		bursts.Phase, bursts.Taper = samples/bursts.Rate, 0.1
		got := score(t, synthesise(t, bursts, 20), detect.Defaults(detect.Runs))
		if got.Specificity < published[0]-0.02 || got.Sensitivity < published[1]-0.02 {
			t.Errorf("phases of %g samples: %+v, against the published %v", samples, got, published)
		}
	}
}

func TestTheDefaultSuitsAnyDuty(t *testing.T) {
	for _, duty := range []float64{0.1, 0.5, 0.9} {
		bursts := square()
		bursts.Duty, bursts.Duration = duty, 60
		if got := score(t, synthesise(t, bursts, 20), usual); got.Sensitivity < 0.99 || got.Specificity < 0.99 {
			t.Errorf("duty %g: %+v", duty, got)
		}
	}
}

func TestTheDefaultFollowsGradualEdges(t *testing.T) {
	bursts := square()
	bursts.Taper = 0.1
	if got := score(t, synthesise(t, bursts, 10), usual); got.Sensitivity < 0.965 || got.Specificity < 0.99 {
		t.Errorf("%+v", got) // two levels alone find 95%
	}
}

func TestEveryMethodWorksAtAnotherRate(t *testing.T) {
	bursts := square()
	bursts.Rate, bursts.Duration = 2000, 14
	signals := synthesise(t, bursts, 2)
	for _, method := range detect.Methods() {
		options := detect.Defaults(method)
		options.Percent, options.OfMaximum = 50, true
		if got := score(t, signals, options); got.Sensitivity < 0.93 || got.Specificity < 0.9 {
			t.Errorf("%s: %+v", method, got)
		}
	}
}

func TestTheDefaultStandsInterference(t *testing.T) {
	for name, spoil := range map[string]func(v, time float64, burst int) float64{
		"hum": func(v, time float64, _ int) float64 {
			return v + 500*math.Sin(2*math.Pi*59.9*time) + 100*math.Sin(4*math.Pi*59.9*time)
		},
		"drift and offset": func(v, time float64, _ int) float64 { return v + 1e6 + 300*time + 1e4*math.Sin(2*time+1) },
		"a faint heart":    func(v, time float64, _ int) float64 { return v + 300*heartbeat(time) },
		"a loud heart":     func(v, time float64, _ int) float64 { return v + 2000*heartbeat(time) },
		"clicks": func(v, time float64, _ int) float64 {
			if math.Mod(time+1, 3.7) < 0.004 {
				return 1e5
			}
			return v
		},
		"every third burst 30 times as strong": func(v, _ float64, burst int) float64 {
			if burst%3 == 1 {
				return 30 * v
			}
			return v
		},
		"a coarse converter": func(v, _ float64, _ int) float64 { return math.Round(v / 130) },
		"no noise at rest":   func(v, _ float64, burst int) float64 { return v * float64(min(burst+1, 1)) },
	} {
		bursts := square()
		bursts.Duty = 0.3
		signals := synthesise(t, bursts, 5)
		for _, s := range signals {
			s.change(spoil)
		}
		got := score(t, signals, usual)
		if got.Sensitivity < 0.97 || got.Specificity < 0.97 || got.Misses+got.Extras > 1 {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestRestAloneHasNoBursts(t *testing.T) {
	bursts := square()
	bursts.Rate, bursts.SNR = 1000, 0
	for name, c := range map[string]struct{ high, heart float64 }{
		"white": {0, 0}, "narrow": {40, 0}, "with a heart": {0, 500},
	} {
		bursts.Amplifier.Band.High = c.high
		for _, s := range synthesise(t, bursts, 5) {
			s.change(func(v, time float64, _ int) float64 { return v + c.heart*heartbeat(time) })
			if result := search(t, s.Channel, usual); len(result.Bursts) > 0 || len(result.Notes) != 1 {
				t.Errorf("%s: %+v", name, result)
			}
		}
	}
}

func TestRealRecordingsHaveTheirBursts(t *testing.T) {
	for _, c := range []struct {
		path, channel string
		bursts, slack int
	}{
		{"emggo-bursts/sample_data.mat", "1", 56, 2},
		{"device-exports/opensignals_bitalino.txt", "1", 9, 0}, // three of them last about 0.1 s
		{"uci-lower-limb/1Nsen.txt", "3", 4, 0},                // in strong 60 Hz hum
		{"device-exports/backyardbrains_amp_on_baseline.wav", "1", 0, 0},
	} {
		file, err := recordings.Read(testenv.Path(t, "data/"+c.path), recordings.Options{Channels: []string{c.channel}})
		if err != nil {
			t.Fatal(err)
		}
		if got := len(search(t, file.Channels[0], usual).Bursts); got < c.bursts-c.slack || got > c.bursts+c.slack {
			t.Errorf("%s: %d bursts, want %d ± %d", c.path, got, c.bursts, c.slack)
		}
	}
}

func TestABurstComesBeforeEachButtonPress(t *testing.T) {
	source, err := recordings.Open(testenv.Path(t, "data/emg-reaction-time/EMGRT.mat"), "")
	if err != nil {
		t.Fatal(err)
	}
	presses, err := source.Select(recordings.Options{Channels: []string{"rts"}})
	if err != nil {
		t.Fatal(err)
	}
	found := 0
	for i, milliseconds := range presses.Channels[0].Samples {
		trial, err := source.Select(recordings.Options{Channels: []string{"emg"}, Trial: i + 1, Rate: 512})
		if err != nil {
			t.Fatal(err)
		}
		press := 1 + milliseconds/1000 // a trial starts 1 s before its stimulus
		if slices.ContainsFunc(search(t, trial.Channels[0], usual).Bursts,
			func(b detect.Burst) bool { return b.Start >= press-0.5 && b.Start <= press }) {
			found++
		}
	}
	t.Logf("%d of 200 trials", found)
	if found < 190 {
		t.Error("want at least 190")
	}
}
