package recordings_test

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/electrode"
)

// writeMixed saves two signals and a marker.
func writeMixed(t *testing.T, name string, rate int) string {
	rng, recording := rand.New(rand.NewPCG(1, 1)), &electrode.Recording{}
	for _, name := range []string{"left", "right", "trigger"} {
		channel := electrode.Channel{Name: name, Unit: "mV", Rate: float64(rate), Samples: make([]float64, 5*rate+7)}
		for i := range channel.Samples {
			channel.Samples[i] = rng.NormFloat64()
			if name == "trigger" {
				channel.Samples[i] = float64(i / rate % 2)
			}
		}
		recording.Channels = append(recording.Channels, channel)
	}
	path := filepath.Join(t.TempDir(), name)
	if err := recordings.Write(path, recording); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestDeferredChannelsAreThoseThatReadGives(t *testing.T) {
	for name, rate := range map[string]int{"a.edf": 100, "b.edf": 3000, "c.csv": 100} {
		path := writeMixed(t, name, rate)
		for _, channels := range [][]string{nil, {"2", "trigger", "LEFT"}, {"left-right"}, {"left-trigger"}} {
			options := recordings.Options{Channels: channels}
			whole, err := recordings.Read(path, options)
			if err != nil {
				t.Fatal(err)
			}
			want, _ := recordings.Excerpt(&whole.Recording, 1.5, 4)
			deferred, err := recordings.ReadDeferred(path, options)
			if err != nil || deferred.Crop(1.5, 4) != nil || len(deferred.Channels) != len(want.Channels) {
				t.Fatalf("%s, %v: %v", path, channels, err)
			}
			if !reflect.DeepEqual(deferred.Annotations, whole.Annotations) ||
				!reflect.DeepEqual(deferred.Spare, whole.Spare) {
				t.Errorf("%s, %v: the annotations or the spare channels differ", path, channels)
			}
			for i, channel := range want.Channels {
				got, err := deferred.Load(make([]float64, 9), i)
				if err != nil || !reflect.DeepEqual(got, channel) || deferred.Length(i) != len(channel.Samples) {
					t.Errorf("%s, %v: channel %s differs: %v", path, channels, channel.Name, err)
				}
			}
			deferred.Close()
		}
	}
}

func TestAFileThatShrinksBeforeItsSamplesAreLoadedIsReported(t *testing.T) {
	path := writeMixed(t, "a.edf", 3000)
	deferred, err := recordings.ReadDeferred(path, recordings.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer deferred.Close()
	if err := os.Truncate(path, 10_000); err != nil {
		t.Fatal(err)
	}
	if _, err := deferred.Load(nil, 0); err == nil || !strings.Contains(err.Error(), "changed") {
		t.Errorf("the error is %v", err)
	}
}
