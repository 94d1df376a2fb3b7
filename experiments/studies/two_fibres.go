package studies

import (
	"context"
	"fmt"
	"math"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/report/scanfigure"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

func init() {
	register(Study{
		Name: "two-fibres", Summary: "Where the peaks of two fibres merge into one",
		Source: galarza, Setup: galarzaSetup(), Sizes: []Size{fibreValues}, run: twoFibres,
	})
}

// fittingTau is the time constant, in ms, that a verdict's cause tries in place of the printed one.
const fittingTau = 0.25

func twoFibres(ctx context.Context, o Options) (*Result, error) {
	farX, brief := fibreX, o
	farX.to, brief.Setup.Tissue.Tau = 2, fittingTau
	var err error
	move := func(o Options, parameter fibreParameter) (s fibreSeries) {
		if err == nil {
			s, err = moveFibre(ctx, o, parameter, fixedFibre)
		}
		return s
	}
	v, x, y, z := move(o, fibreV), move(o, farX), move(o, fibreY), move(o, fibreZ)
	briefV, briefZ := move(brief, fibreV), move(brief, fibreZ)
	if err != nil {
		return nil, err
	}
	publishedV := model.Range{Low: 3.5, High: 4.5}
	publishedY := model.Range{Low: -0.8, High: 0.8}
	publishedZ := model.Range{Low: 68, High: 72}

	r := &Result{Method: "Two fibres lie at x = 0.3 mm and y = 0, with end plates at z = 70 mm and velocities of 3.5 " +
		"m/s. The second one's v, x, y and z are varied in turn. The fibres count as merged while the positive " +
		"trajectories have one maximum in all."}
	r.find(mergeAndPart(v, z))
	r.find(v.mergesIn(publishedV, "The trajectories merge for v from 3.5 to 4.5 m/s.",
		fmt.Sprintf("The published interval starts at the other fibre's own velocity, but fibres merge on both sides "+
			"of it, whatever the constants. With τ = %g ms it is %s.", fittingTau, briefV.describe(briefV.merged()))))
	r.find(z.mergesIn(publishedZ, "The trajectories merge for z from 68 to 72 mm.",
		fmt.Sprintf("The printed τ of 0.5 ms gives wide spikes. With τ = %g ms it is %s.",
			fittingTau, briefZ.describe(briefZ.merged()))))
	r.find(y.mergesIn(publishedY, "The fibres interact for y within 0.8 mm of each other.",
		"The thesis gives no criterion for interacting."))
	r.find(x.trend("The maximum shrinks as the second fibre moves away in x.", peakAmplitude, -1))
	r.find(steady("The time of the maximum does not depend on x.", peakTime, o.Setup.Grid.Interval(), x))
	r.find(steady("The time of the maxima does not depend on y.", peakTime, o.Setup.Grid.Interval(), y))
	r.find(steady("The position of the maxima depends neither on v nor on z.", peakPosition, o.Setup.Grid.Step, v, z))
	r.allProvided(standsOut(o.Setup, fixedFibre))

	r.section("Velocity", v.mergeFigure(publishedV), v.zoneFigure(o.Setup.Grid, scanfigure.TimeProjection))
	r.section("End plate", z.mergeFigure(publishedZ), z.zoneFigure(o.Setup.Grid, scanfigure.TimeProjection))
	r.section("Place along the corridor", y.mergeFigure(publishedY),
		y.zoneFigure(o.Setup.Grid, scanfigure.AmplitudeProjection))
	r.section("Distance from the corridor", report.Figure{
		Name:    "maxima-x",
		Plots:   x.plots(),
		Caption: "The maximum of the positive trajectory against the second fibre's x.",
	})
	tabulateMaxima(r, v, x, y, z)
	return r, nil
}

// nearest returns the number of the scan whose value is nearest.
func (s fibreSeries) nearest(value float64) int {
	last := float64(len(s.scans) - 1)
	return int(max(0, min(last, math.Round(last*(value-s.from)/(s.to-s.from)))))
}

func (s fibreSeries) merged() model.Range {
	return s.stretch(func(scan fibreScan) bool { return len(scan.maxima) == 1 })
}

// hasOneTop counts every rise and fall of a positive trajectory, however slight.
func hasOneTop(scan fibreScan) bool {
	tops := 0
	for _, t := range scan.profile.Trajectories {
		for i := 1; t.Sign > 0 && i < len(t.Points)-1; i++ {
			if here := t.Points[i].Amplitude; here > t.Points[i-1].Amplitude && here >= t.Points[i+1].Amplitude {
				tops++
			}
		}
	}
	return tops == 1
}

// stretch returns the unbroken stretch of values, round that of the fixed fibre, whose scans pass a test.
func (s fibreSeries) stretch(passes func(fibreScan) bool) model.Range {
	fixed := fixedFibre
	first := s.nearest(*s.in(&fixed))
	last := first
	for first > 0 && passes(s.scans[first-1]) {
		first--
	}
	for last < len(s.scans)-1 && passes(s.scans[last+1]) {
		last++
	}
	return model.Range{Low: s.scans[first].value, High: s.scans[last].value}
}

func (s fibreSeries) describe(r model.Range) string {
	return fmt.Sprintf("%.2f to %.2f %s", r.Low, r.High, s.unit)
}

// mergesIn judges a published interval. The thesis does not say how deep a dip parts two maxima, so the verdict
// stands only if it is the same with the profile's dip and with any dip at all.
func (s fibreSeries) mergesIn(published model.Range, claim, cause string) Finding {
	tolerance := (published.High - published.Low) / 10
	matches := func(r model.Range) bool {
		return math.Abs(r.Low-published.Low) <= tolerance && math.Abs(r.High-published.High) <= tolerance
	}
	merged, undipped := s.merged(), s.stretch(hasOneTop)
	doubt := "The verdict rests on a criterion of our own, the dip of 2% by which the profile tells two maxima " +
		"apart. With any dip at all they merge from " + s.describe(undipped) + "."
	return Finding{
		Claim: claim, Measured: fmt.Sprintf("They merge for %s from %s.", s.name, s.describe(merged)), Cause: cause,
		Rule: "Each end lies within a tenth of the published interval's width, " +
			"whether a dip of 2% parts two maxima or any dip.",
		Reproduced: matches(merged),
	}.provided(matches(merged) == matches(undipped), doubt)
}

func mergeAndPart(v, z fibreSeries) Finding {
	fixed := fixedFibre
	ridges := func(s fibreSeries) string {
		return fmt.Sprintf("%d, %d and %d",
			s.scans[0].ridges, s.scans[s.nearest(*s.in(&fixed))].ridges, s.scans[len(s.scans)-1].ridges)
	}
	const want = "2, 1 and 2"
	return Finding{
		Claim: "Two fibres give one positive trajectory when they are alike in v and z, and two when they differ.",
		Measured: fmt.Sprintf("At the lowest, the equal and the highest value there are %s trajectories for v, "+
			"and %s for z.", ridges(v), ridges(z)),
		Rule: "Both give " + want + ".", Reproduced: ridges(v) == want && ridges(z) == want,
	}
}

func (s fibreSeries) mergeFigure(published model.Range) report.Figure {
	merged := s.merged()
	return report.Figure{
		Name: "maxima-" + s.name,
		Caption: "The maxima of the positive trajectories against the second fibre's " +
			s.name + ". Amplitudes are negative up.",
		Plots: s.plots(
			report.Spans{Name: "merged, as measured", Start: []float64{merged.Low}, End: []float64{merged.High}},
			report.Guide{Name: "as published", Direction: report.Vertical, At: published.Low},
			report.Guide{Name: "as published", Direction: report.Vertical, At: published.High}),
	}
}

// zoneFigure shows a profile from each of five zones, on one scale.
func (s fibreSeries) zoneFigure(
	grid electrode.Grid, project func(electrode.Grid, profile.Profile) report.Plot,
) report.Figure {
	merged, fixed := s.merged(), fixedFibre
	first, last := s.nearest(merged.Low), s.nearest(merged.High)
	zones := []struct {
		name string
		scan int
	}{
		{"apart", 2 * first / 3}, {"merging", max(first-1, 0)}, {"merged", s.nearest(*s.in(&fixed))},
		{"parting", min(last+1, len(s.scans)-1)}, {"apart", (2*last + len(s.scans)) / 3},
	}
	figure := report.Figure{
		Name:    "zones-" + s.name,
		SharedY: true,
		Caption: "A profile from each zone of the second fibre's " + s.name + ".",
	}
	for i, zone := range zones {
		plot := project(grid, s.scans[zone.scan].profile)
		plot.Title = fmt.Sprintf("%d, %s: %s = %.2f %s", i+1, zone.name, s.name, s.scans[zone.scan].value, s.unit)
		figure.Plots = append(figure.Plots, plot)
	}
	return figure
}
