package experiments

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/model"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("the error is %q, want one with %q", err, want)
	}
}

// A spoiling makes a scan that an estimator of the default simulation should flag, from an ordinary unit.
type spoiling struct {
	name  string
	cause estimator.Cause
	scan  func(unit model.Unit, rng *rand.Rand) *electrode.Scan
}

func spoilings() []spoiling {
	solver := must(electrode.NewSolver(electrode.DefaultSetup()))
	record := func(unit model.Unit, rng *rand.Rand) *electrode.Scan {
		return solver.Record(nil, unit.Fibres(nil, rng), rng)
	}
	scaled := func(factor float64) func(model.Unit, *rand.Rand) *electrode.Scan {
		return func(unit model.Unit, rng *rand.Rand) *electrode.Scan {
			scan := record(unit, rng)
			scan.Scale(factor)
			return scan
		}
	}
	return []spoiling{
		{"times 1000", estimator.WrongUnit, scaled(1000)},
		{"over 1000", estimator.WrongUnit, scaled(0.001)},
		{"inverted", estimator.Inverted, scaled(-1)},
		{"flat", estimator.NoiseOnly, scaled(0)},
		{
			"pure noise", estimator.NoiseOnly,
			func(_ model.Unit, rng *rand.Rand) *electrode.Scan { return solver.Record(nil, nil, rng) },
		},
		{"clipped at half its peak", estimator.Clipped, func(unit model.Unit, rng *rand.Rand) *electrode.Scan {
			scan := record(unit, rng)
			values, _ := scan.Raw()
			rail := float32(scan.Peak() / 2)
			for i, value := range values {
				values[i] = min(max(value, -rail), rail)
			}
			return scan
		}},
		{"20 µV of noise", estimator.Noisier, func(unit model.Unit, rng *rand.Rand) *electrode.Scan {
			scan := solver.Scan(nil, unit.Fibres(nil, rng))
			solver.Amplify(scan, 20, rng)
			return scan
		}},
		{"arrival at 1 ms", estimator.TimeOrigin, func(unit model.Unit, rng *rand.Rand) *electrode.Scan {
			fibres := unit.Fibres(nil, rng)
			for i := range fibres {
				fibres[i].Delay = 1 - (solver.Setup().Z-unit.Z0)/unit.V0
			}
			return solver.Record(nil, fibres, rng)
		}},
		{"100 fibres", estimator.LargerUnit, func(unit model.Unit, rng *rand.Rand) *electrode.Scan {
			unit.N0 = 100
			return record(unit, rng)
		}},
		{"200 fibres within 2.5 mm", estimator.LargerUnit, func(unit model.Unit, rng *rand.Rand) *electrode.Scan {
			unit.N0, unit.R0 = 200, 2.5
			return record(unit, rng)
		}},
	}
}

// causes counts the estimator's verdicts on scans of random units. An ordinary scan has the cause "".
func causes(
	e *estimator.Estimator, units int, scan func(model.Unit, *rand.Rand) *electrode.Scan,
) map[estimator.Cause]int {
	counts := map[estimator.Cause]int{}
	for i := range units {
		rng := random.Stream(1, "spoilt", i)
		counts[must(e.Estimate(scan(model.StandardRanges().Draw(rng), rng), nil)).Cause]++
	}
	return counts
}
