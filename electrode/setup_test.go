package electrode

import (
	"math"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/model"
)

func TestASetupWithNoPhysicalMeaningIsRefused(t *testing.T) {
	for cause, spoil := range map[string]func(*Setup){
		"positions":     func(s *Setup) { s.Grid.Positions = 0 },
		"past the lim":  func(s *Setup) { s.Grid.Positions, s.Grid.Samples = MaxPositions, MaxSamples },
		"step":          func(s *Setup) { s.Grid.Step = -0.05 },
		"sampling rate": func(s *Setup) { s.Grid.Rate = math.NaN() },
		"fibre length":  func(s *Setup) { s.FibreLength = 0 },
		"has a cannula": func(s *Setup) { s.Shape, s.Cannula = Point, 10 },
		"noise":         func(s *Setup) { s.Noise = -1 },
		"reversed":      func(s *Setup) { s.Band = Band{Low: 500, High: 5} },
		"Nyquist":       func(s *Setup) { s.Band.High = 10_000 },
		"tau":           func(s *Setup) { s.Tissue.Tau = 0 },
		"electrode":     func(s *Setup) { s.Shape = "ring" },
	} {
		setup := DefaultSetup()
		spoil(&setup)
		if _, err := NewSolver(setup); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error about %q", err, cause)
		}
	}
}

func TestNearestIsMeasuredFromTheWholeCorridor(t *testing.T) {
	for want, fibres := range map[float64][]model.Fibre{0.2: {{X: 0.7}, {X: -0.2, Y: 1.01}}, 0.5: {{X: 0.3, Y: 1.9}}} {
		if got := DefaultSetup().Nearest(fibres); !(math.Abs(got-want) <= 1e-9) {
			t.Errorf("%v: got %g, want %g", fibres, got, want)
		}
	}
}
