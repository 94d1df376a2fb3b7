package experiments

import (
	"math"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

// JobFor returns the job that trains an estimator for scans on the grid of this one, in some tens of seconds.
func JobFor(scan *electrode.Scan) Job {
	job := DefaultJob()
	job.Simulation.Setup.Grid, job.Units = scan.Grid(), unitsFor(scan.Grid())
	job.Simulation.FitToCorridor()
	return job
}

// FitToCorridor moves the range of y0 from the default corridor to the simulation's
// own, and widens it by as much as that is longer.
func (s *Simulation) FitToCorridor() {
	halfLength := func(g electrode.Grid) float64 { return g.Step * float64(g.Positions-1) / 2 }
	grid, y0 := s.Setup.Grid, &s.Ranges[model.Y0]
	centre, extra := grid.First+halfLength(grid), max(halfLength(grid)-halfLength(electrode.DefaultGrid()), 0)
	tidy := func(y float64) float64 { return math.Round(y*1000)/1000 + 0 } // to the micrometre, and never −0
	y0.Low, y0.High = tidy(centre+y0.Low-extra), tidy(centre+y0.High+extra)
}

// An estimator for a user's scans is trained about one of the noise levels 5·2ⁿ µV.
const (
	// noiseBand is the factor by which its training noise varies about the level.
	noiseBand = 1.8
	// noiseReach is the factor within which it serves a scan. Neighbouring levels overlap, so
	// that scans from one rig share an estimator even if their noise lies midway between two.
	noiseReach = 1.6
	// Past these n the noise is more likely a wrong unit, or a simulation without any.
	leastOctave, mostOctave = -3, 5
)

// noiseLevels returns the levels that serve a scan, in µV, the nearest first.
func noiseLevels(scan *electrode.Scan, tissue model.Tissue) []float64 {
	strength := func(t model.Tissue) float64 { return t.A * t.C / t.Tau } // of its potentials, roughly
	shift := math.Round(math.Log2(strength(tissue) / strength(model.Physiological())))
	usual := electrode.DefaultSetup().Noise

	octave := min(max(math.Log2(profile.Noise(scan)/usual), shift+leastOctave), shift+mostOctave)
	nearest := math.Round(octave)
	levels := []float64{usual * math.Exp2(nearest)}
	if next := nearest + math.Copysign(1, octave-nearest); math.Abs(next-octave) <= math.Log2(noiseReach) {
		levels = append(levels, usual*math.Exp2(next))
	}
	return levels
}

// unitsFor returns how many scans on a grid can be simulated in about the time of 100,000 default ones.
func unitsFor(grid electrode.Grid) int {
	values := func(g electrode.Grid) float64 { return float64(g.Samples * g.Positions) }
	thousands := 100 * values(electrode.DefaultGrid()) / values(grid)
	return 1000 * int(min(max(thousands, 20), 100))
}
