package sweep

import (
	"math"
	"testing"

	"github.com/scanemg/scanemg/internal/random"
)

// ishigami runs the Ishigami function, with a = 7 and b = 0.1, plus noise of a given variance.
func ishigami(design saltelli, noise float64) []float64 {
	output := make([]float64, design.runs())
	for run := range output {
		shares, draw := design.run(run)
		x := func(i int) float64 { return math.Pi * (2*shares[i] - 1) }
		output[run] = math.Sin(x(0))*(1+0.1*math.Pow(x(2), 4)) + 7*math.Pow(math.Sin(x(1)), 2)
		if noise > 0 {
			// Noise that depends on an input, as the scatter of fibres does, with a mean variance of one.
			output[run] += math.Sqrt(noise*2*shares[1]) * random.Stream(design.seed, "noise", draw).NormFloat64()
		}
	}
	return output
}

// ishigamiIndices returns the closed form: first-order, total, then chance.
func ishigamiIndices(noise float64) []float64 {
	v1, v2, v13 := 0.5*math.Pow(1+0.1*math.Pow(math.Pi, 4)/5, 2), 49.0/8, 0.01*math.Pow(math.Pi, 8)*8/225
	v := v1 + v2 + v13 + noise
	return []float64{v1 / v, v2 / v, 0, (v1 + v13) / v, v2 / v, v13 / v, noise / v}
}

func flatIndices(design saltelli, noise float64) []Index {
	first, total, chance := design.indices(ishigami(design, noise))
	return append(append(first, total...), chance)
}

func TestSobolRecoversIshigami(t *testing.T) {
	for _, noise := range []float64{0, 6} {
		want := ishigamiIndices(noise)
		for i, got := range flatIndices(saltelli{inputs: 3, samples: 30_000, seed: 1}, noise) {
			t.Logf("noise %g, index %d: %.4f, exactly %.4f", noise, i, got.Value, want[i])
			if !(math.Abs(got.Value-want[i]) <= 0.015) {
				t.Errorf("noise %g, index %d: got %.4f, want %.4f", noise, i, got.Value, want[i])
			}
		}
	}
}

func TestSobolIntervalsCoverTheTruth(t *testing.T) {
	want, covered, all := ishigamiIndices(6), 0, 0
	for seed := range uint64(100) {
		for i, got := range flatIndices(saltelli{inputs: 3, samples: 256, seed: seed}, 6) {
			all++
			if got.Low <= want[i] && want[i] <= got.High {
				covered++
			}
		}
	}
	if share := float64(covered) / float64(all); share < 0.92 || share > 0.98 {
		t.Errorf("95%% intervals cover the truth in %.1f%% of cases", 100*share)
	}
}

func TestSobolOfAConstantIsZero(t *testing.T) {
	design := saltelli{inputs: 2, samples: 16}
	first, total, chance := design.indices(make([]float64, design.runs()))
	if first[0] != (Index{}) || total[1] != (Index{}) || chance != (Index{}) {
		t.Errorf("got %v, %v and %v", first, total, chance)
	}
}
