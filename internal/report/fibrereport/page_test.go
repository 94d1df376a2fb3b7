package fibrereport

import (
	"slices"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/reconstruct"
)

func TestOnlyResolvedFibresAreShownAsFacts(t *testing.T) {
	about := func(x float64) estimator.Estimate {
		return estimator.Estimate{Value: x, Low: x - 0.0091, High: x + 0.005}
	}
	e := Entry{Setup: electrode.DefaultSetup(), Scan: electrode.NewScan(electrode.DefaultGrid())}
	for _, x := range []float64{0.1, 0.4, 0.9} {
		f := reconstruct.Fibre{X: about(x), Y: about(0), Z: about(70), V: about(4), Resolved: x < 0.5}
		e.Fibres = append(e.Fibres, f)
	}
	e.Fibres[1].EitherSide, e.Fibres[1].X.Low, e.Fibres[1].X.High = true, -0.4195, 0.4195

	places := map[string][]float64{}
	for _, layer := range e.section().Layers {
		shapes, _ := layer.(report.Ellipses)
		for _, shape := range shapes.Shapes {
			places[shapes.Name] = append(places[shapes.Name], shape.X)
		}
	}
	for name, want := range map[string][]float64{
		resolvedName: {0.1}, mirroredName: {0.4, -0.4}, unresolvedName: {0.9},
	} {
		if !slices.Equal(places[name], want) {
			t.Errorf("%q is drawn at %v, want %v", name, places[name], want)
		}
	}
	for i, want := range [][]string{
		{"yes", "0.100 ± 0.010"}, {"yes, on either side", "0.400 ± 0.020"}, {"no", "0.90"},
	} {
		if got := e.FibreTable().Rows[i][1:3]; !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
