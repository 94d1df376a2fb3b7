package scanfigure

import (
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

func TestMainSpikeIsUp(t *testing.T) {
	setup := electrode.DefaultSetup()
	setup.Shape = electrode.Point
	solver, err := electrode.NewSolver(setup)
	if err != nil {
		t.Fatal(err)
	}
	// This fibre's potential falls to −272 µV at 8.95 ms, at position zero.
	scan := solver.Scan(nil, []model.Fibre{{X: 0.3, Z: 70, Velocity: 3.5}})
	p := profile.Extract(scan, profile.Settings{})
	window := Window(setup.Grid, p)

	heat := Map(scan, p, window).Layers[0].(report.Heat)
	spike := slices.IndexFunc(heat.X, func(time float64) bool { return time > 8.94 })
	if got := heat.Values[30][spike]; got < 268 || got > 276 {
		t.Errorf("the map has %g µV at the spike, want 272", got)
	}
	stack, every := Traces(scan, window)
	bar, trace := stack.Layers[0].(report.ScaleBar), stack.Layers[1+30/every].(report.Line)
	if got := 200 * trace.Y[spike] / bar.Height; !strings.HasPrefix(bar.Label, "200 µV") || got < 268 || got > 276 {
		t.Errorf("by the bar of %s, the trace rises %g µV, want 272", bar.Label, got)
	}
}

func TestSilentScansOfAnySize(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {2, 3}, {700, 50}, {3, 20_000}} {
		scan := electrode.NewScan(electrode.Grid{Step: 0.05, Positions: size[0], Rate: 20_000, Samples: size[1]})
		var out strings.Builder
		page := report.Page{
			Sections: []report.Section{Section("scan", scan, profile.Extract(scan, profile.Settings{}))},
		}
		err := page.WriteHTML(&out)
		if err != nil || !strings.Contains(out.String(), "no trajectory") || strings.Contains(out.String(), "NaN,") {
			t.Errorf("a silent scan of %v: %v", size, err)
		}
	}
}
