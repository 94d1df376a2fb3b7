package studies

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/internal/report"
)

func init() {
	register(Study{
		Name: "one-fibre", Summary: "How one fibre's velocity, distance and end plate move its peak",
		Source: galarza, Setup: galarzaSetup(), Sizes: []Size{fibreValues}, run: oneFibre,
	})
}

func oneFibre(ctx context.Context, o Options) (*Result, error) {
	var series []fibreSeries
	for _, parameter := range []fibreParameter{fibreV, fibreX, fibreZ} {
		s, err := moveFibre(ctx, o, parameter)
		if err != nil {
			return nil, err
		}
		series = append(series, s)
	}
	v, x, z := series[0], series[1], series[2]

	r := &Result{Method: "One fibre lies at x = 0.3 mm and y = 0, with its end plate at z = 70 mm and a velocity of " +
		"3.5 m/s. Its v, x and z are varied in turn, and each scan gives the maxima of its positive trajectories."}
	r.find(oneMaximum(series))
	r.find(v.trend("A faster fibre gives a larger maximum.", peakAmplitude, 1))
	r.find(v.trend("A faster fibre gives an earlier maximum.", peakTime, -1))
	r.find(x.trend("A farther fibre gives a smaller maximum.", peakAmplitude, -1))
	r.find(x.trend("A farther fibre gives a later maximum.", peakTime, 1))
	r.find(onlyDelays(z))
	r.find(steady("The maximum stays in its place along the corridor.", peakPosition, o.Setup.Grid.Step, series...))
	r.allProvided(standsOut(o.Setup, fixedFibre))

	r.section("The maximum", report.Figure{Name: "maximum", Plots: slices.Concat(v.plots(), x.plots(), z.plots()),
		Caption: "The amplitude (negative up), time and position of the positive trajectory's maximum, " +
			"against the fibre's velocity v, its distance x from the corridor, and its end plate z."})
	tabulateMaxima(r, series...)
	return r, nil
}

func oneMaximum(series []fibreSeries) Finding {
	single, all := 0, 0
	for _, s := range series {
		for _, scan := range s.scans {
			all++
			if scan.ridges == 1 && len(scan.maxima) == 1 {
				single++
			}
		}
	}
	return Finding{
		Claim:    "One fibre gives one positive trajectory, with one maximum.",
		Measured: fmt.Sprintf("It does in %d of %d scans.", single, all),
		Rule:     "In every scan.", Reproduced: single == all,
	}
}

func onlyDelays(z fibreSeries) Finding {
	finding := Finding{
		Claim: "The end plate's position only shifts the time, and does so linearly.", Measured: noMaximum,
		Rule: "A line explains 99% of the time's variance, and the amplitude stays within ±5%.",
	}
	values, times := z.points(peakTime)
	if _, amplitudes := z.points(peakAmplitude); len(values) > 2 {
		intercept, slope := stat.LinearRegression(values, times, nil, false)
		linear := stat.RSquared(values, times, nil, intercept, slope)
		spread := (slices.Max(amplitudes) - slices.Min(amplitudes)) / 2 / stat.Mean(amplitudes, nil)
		finding.Measured = fmt.Sprintf("The time moves by %.3f ms for each mm, with R² %s; "+
			"the amplitude varies by ±%s.", slope, report.Fixed(linear, 4), report.Percent(spread))
		finding.Reproduced = linear >= 0.99 && spread <= 0.05
	}
	return finding
}
