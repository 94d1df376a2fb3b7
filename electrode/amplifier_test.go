package electrode

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestNoiseHasItsLevelWhateverTheBand(t *testing.T) {
	for _, band := range []Band{{}, {Low: 500}, {High: 2000}, {Low: 20, High: 5000}} {
		setup := DefaultSetup()
		setup.Band = band
		scan := mustSolver(t, setup).Record(nil, nil, rand.New(rand.NewPCG(1, 1)))
		var energy float64
		for sample := range setup.Grid.Samples {
			for _, value := range scan.Row(sample) {
				energy += float64(value * value)
			}
		}
		rms := math.Sqrt(energy / float64(setup.Grid.Samples*setup.Grid.Positions))
		if !(math.Abs(rms/setup.Noise-1) <= 0.03) {
			t.Errorf("band %v: the noise is %g µV, want %g", band, rms, setup.Noise)
		}
	}
}

func TestAToneAtTheBandsEdgeLosesHalfItsPower(t *testing.T) {
	setup := DefaultSetup()
	setup.Band = Band{Low: 500, High: 4000}
	for _, frequency := range []float64{500, 4000} {
		scan := NewScan(setup.Grid)
		for sample := range setup.Grid.Samples {
			scan.Row(sample)[7] = float32(math.Sin(2 * math.Pi * frequency * setup.Grid.Time(sample) / 1000))
		}
		mustSolver(t, setup).Amplify(scan, 0, nil)
		var power float64
		for _, value := range scan.Trace(nil, 7)[400:] {
			power += value * value / 200
		}
		if !(math.Abs(power-0.25) <= 0.002) {
			t.Errorf("%g Hz has the power %g, want 0.25", frequency, power)
		}
	}
}
