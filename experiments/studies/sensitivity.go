package studies

import (
	"context"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
)

var sweepRepeats = Size{Name: "repeats", Usage: "units at each value of a parameter", Default: 100, Min: 5, Max: 10_000}

func init() {
	setup := galarzaSetup()
	setup.Shape = electrode.Concentric
	register(Study{
		Name: "sensitivity", Summary: "Which of the twenty features respond to which parameter",
		Source: galarza, Setup: setup, bothElectrodes: true, Sizes: []Size{sweepRepeats}, run: sensitivity,
	})
}

func sensitivity(ctx context.Context, o Options) (*Result, error) {
	s, err := sweepParameters(ctx, o)
	if err != nil {
		return nil, err
	}
	amplitudes := []string{"max_amplitude", "min_amplitude"}
	times := []string{"first_time", "last_time", "max_time", "min_time"}
	trajectories := []string{"positive_trajectories", "negative_trajectories"}
	inflections := []string{
		"positive_slope_maxima", "positive_slope_minima", "negative_slope_maxima", "negative_slope_minima",
	}

	r := &Result{Method: "Each of the eight parameters steps through its standard range while the others keep their " +
		"defaults. Both electrodes scan the same units. Amplitudes are negative up, so min_amplitude is negative and " +
		"grows by falling."}
	r.find(s.trend("The amplitude rises with the number of fibres, n0.", model.N0, amplitudes, 1, -1))
	r.find(s.trend("The amplitude rises with the velocity, v0.", model.V0, amplitudes, 1, -1))
	r.find(s.trend("The amplitude falls with the radius, r0.", model.R0, amplitudes, -1, 1))
	r.find(s.trend("The amplitude falls with the distance, x0.", model.X0, amplitudes, -1, 1))
	r.find(s.trend("The amplitude falls with the width of the end-plate zone, dz.", model.DZ, amplitudes, -1, 1))
	r.find(s.trend("Times fall with v0.", model.V0, times, -1, -1, -1, -1))
	r.find(s.trend("Times fall with the end plates' position, z0.", model.Z0, times, -1, -1, -1, -1))
	r.find(s.followsY0("The positions of the maximum and the minimum are linear in y0.",
		"max_position", "min_position"))
	r.find(
		s.followsY0("The first and last positions of the signal are linear in y0.", "first_position", "last_position").
			because("In the published tissue the signal stays above our threshold, " +
				"a tenth of the peak, up to both ends of the corridor. The thesis gives no threshold."))
	r.find(s.trend("Trajectories multiply with dz.", model.DZ, trajectories, 1, 1))
	r.find(s.trend("Trajectories multiply with the spread of velocities, cov.", model.CoV, trajectories, 1, 1))
	r.find(s.pointGivesMore("The point electrode gives larger amplitudes.", amplitudes[:1]))
	r.find(s.pointGivesMore("The point electrode gives more trajectories.", trajectories))
	r.find(s.pointGivesMore("The point electrode gives more inflections.", inflections))
	r.find(s.sameTrends())
	r.allProvided(standsOut(o.Setup, model.DefaultUnit().Fibres(nil, random.Stream(o.Seed, "study control", 0))...))

	r.section("Amplitude", s.boxFigure("amplitude", "The amplitude of the scan's maximum",
		"max_amplitude", model.N0, model.V0, model.R0, model.X0, model.DZ, model.CoV))
	r.section("Time and position",
		s.boxFigure("time", "The time of the maximum", "max_time", model.V0, model.Z0),
		report.Figure{
			Name:  "position",
			Plots: []report.Plot{s.boxPlot("max_position", model.Y0), s.boxPlot("last_position", model.Y0)},
			Caption: "The position of the maximum, and the last position at which the signal stands out. " +
				report.BoxesLegend,
		})
	r.section("Complexity", report.Figure{
		Name:    "complexity",
		Caption: "The mean number of trajectories and of inflections, of both signs, with 95% confidence bands.",
		Plots: []report.Plot{
			s.meanPlot("Trajectories", model.DZ, trajectories), s.meanPlot("Trajectories", model.CoV, trajectories),
			s.meanPlot("Trajectories", model.R0, trajectories),
			s.meanPlot("Inflections", model.DZ, inflections), s.meanPlot("Inflections", model.CoV, inflections),
			s.meanPlot("Inflections", model.R0, inflections),
		},
	})
	r.section("Every feature against every parameter",
		s.correlationFigure(electrode.Concentric), s.correlationFigure(electrode.Point))
	s.tabulate(r)
	return r, nil
}

// mediumCorrelation is Cohen's bound for a medium effect.
const mediumCorrelation = 0.3

// trend judges a claim that each feature rises (1) or falls (−1) with a parameter.
func (s parameterSweeps) trend(claim string, p model.Parameter, features []string, directions ...float64) Finding {
	finding := Finding{
		Claim:      claim,
		Reproduced: true,
		Rule:       fmt.Sprintf("Each is %g or stronger, and of that sign.", mediumCorrelation),
	}
	var parts []string
	for i, feature := range features {
		concentric := s.effect(electrode.Concentric, p, feature).Correlation
		point := s.effect(electrode.Point, p, feature).Correlation
		finding.Reproduced = finding.Reproduced &&
			min(directions[i]*concentric, directions[i]*point) >= mediumCorrelation
		parts = append(parts, fmt.Sprintf("%s %s (%s)", feature, report.Fixed(concentric, 2), report.Fixed(point, 2)))
	}
	finding.Measured = "Rank correlations, concentric (point): " + strings.Join(parts, ", ") + "."
	return finding
}

func (s parameterSweeps) followsY0(claim string, features ...string) Finding {
	finding := Finding{
		Claim:      claim,
		Reproduced: true,
		Rule: "A line through the means has a slope of 0.8 to 1.2 and an R² of 0.95 or more, " +
			"with both electrodes.",
	}
	var parts []string
	for _, feature := range features {
		var slopes []string
		for _, shape := range bothShapes {
			line := s.meanLine(shape, model.Y0, []string{feature})
			_, slope := stat.LinearRegression(line.X, line.Y, nil, false)
			finding.Reproduced = finding.Reproduced && math.Abs(slope-1) <= 0.2 &&
				math.Pow(stat.Correlation(line.X, line.Y, nil), 2) >= 0.95
			slopes = append(slopes, report.Fixed(slope, 2))
		}
		parts = append(parts, fmt.Sprintf("%s %s (%s)", feature, slopes[0], slopes[1]))
	}
	finding.Measured = "Slopes in mm for each mm, concentric (point): " + strings.Join(parts, ", ") + "."
	return finding
}

// pointGivesMore compares the electrodes on the sum of some features.
func (s parameterSweeps) pointGivesMore(claim string, features []string) Finding {
	var point, concentric float64
	more := 0
	for _, p := range model.Parameters() {
		a := stat.Mean(s.meanLine(electrode.Point, p, features).Y, nil)
		b := stat.Mean(s.meanLine(electrode.Concentric, p, features).Y, nil)
		point, concentric = point+a, concentric+b
		if a > b {
			more++
		}
	}
	return Finding{
		Claim: claim, Rule: "It is larger in all eight sweeps.", Reproduced: more == len(model.Parameters()),
		Measured: fmt.Sprintf("The mean is %s of the concentric needle's, and is larger in %d of the 8 sweeps.",
			report.Percent(point/concentric), more),
	}
}

func (s parameterSweeps) sameTrends() Finding {
	trends, opposed, widest := 0, 0, 0.0
	for _, p := range model.Parameters() {
		for _, feature := range twentyFeatures {
			a := s.effect(electrode.Point, p, feature.Name).Correlation
			b := s.effect(electrode.Concentric, p, feature.Name).Correlation
			if max(math.Abs(a), math.Abs(b)) < mediumCorrelation {
				continue
			}
			trends, widest = trends+1, max(widest, math.Abs(a-b))
			if a*b <= 0 {
				opposed++
			}
		}
	}
	return Finding{
		Claim: "Both electrodes show the same trends.",
		Measured: fmt.Sprintf("%d of %d trends have the same sign with both. "+
			"Their rank correlations differ by at most %.2f.", trends-opposed, trends, widest),
		Rule: fmt.Sprintf("Wherever one electrode gives a rank correlation of %g or stronger, "+
			"the other agrees in sign.", mediumCorrelation),
		Reproduced: trends > 0 && opposed == 0,
	}
}
