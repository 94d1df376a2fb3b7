package synth

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/random"
)

const amplifierRate = 2000

// amplified returns 100 s of a tone of 1 µV RMS, or of silence for 0 Hz, as an amplifier records it.
func amplified(t *testing.T, a Amplifier, frequency float64) []float64 {
	t.Helper()
	r, err := a.recorder(amplifierRate, random.Stream(1, "test", 0))
	if err != nil {
		t.Fatal(err)
	}
	x := make([]float64, 100*amplifierRate)
	for i := range x {
		x[i] = math.Sqrt2 * math.Sin(2*math.Pi*frequency*float64(i)/amplifierRate)
	}
	r.record(x)
	return x
}

func TestAmplifierGivesWhatIsSet(t *testing.T) {
	band := electrode.Band{Low: 20, High: 450}
	expectNear(t, "the noise", stat.StdDev(amplified(t, Amplifier{Noise: 7, Band: band}, 0), nil), 7, 0.01)
	for frequency, gain := range map[float64]float64{20: math.Sqrt(0.5), 100: 1, 450: math.Sqrt(0.5)} {
		expectNear(t, "the gain", stat.StdDev(amplified(t, Amplifier{Band: band}, frequency), nil), gain, 0.01)
	}

	hum := amplified(t, Amplifier{Hum: 50, Mains: 60}, 0)
	expectNear(t, "the hum's power", powerWithin(t, hum, amplifierRate, 54, 66), 50*50/2, 0.01)
	expectNear(t, "that of its third harmonic", powerWithin(t, hum, amplifierRate, 174, 186), 10*10/2, 0.01)

	wander := amplified(t, Amplifier{Wander: 100}, 0)
	expectNear(t, "the wander", stat.StdDev(wander, nil), 100, 0.1)
	if fast := powerWithin(t, wander, amplifierRate, 10, 1000); fast > 0.1 {
		t.Errorf("the wander has %g µV² above 10 Hz", fast)
	}

	for _, value := range amplified(t, Amplifier{Noise: 5, Resolution: 2.5}, 0) {
		if math.Mod(value, 2.5) != 0 {
			t.Fatalf("%g is not a multiple of the resolution", value)
		}
	}
}

func TestWaveformMovesByPartOfASample(t *testing.T) {
	pulse := func(at float64) float64 { return math.Exp(-at * at / 32) }
	w := waveform{first: 3}
	for i := range 50 {
		w.values = append(w.values, pulse(float64(i-25)))
	}
	for _, at := range []float64{-100, -20.3, 0, 4.5, 30.9, 100} {
		signal := make([]float64, 60)
		w.addTo(signal, at)
		for i, got := range signal {
			if want := pulse(float64(i-28) - at); !(math.Abs(got-want) <= 5e-4) {
				t.Fatalf("moved by %g, sample %d is %g, want %g", at, i, got, want)
			}
		}
	}
}
