package experiments

import (
	"math"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
	"github.com/scanemg/scanemg/scene"
)

// JobFor returns the job that trains an estimator for scans on the grid of this one, in some tens of seconds.
// It assumes ideal conditions; for a recorded scan, see [RealisticJobFor].
func JobFor(scan *electrode.Scan) Job {
	job := DefaultJob()
	job.Simulation.Setup.Grid, job.Units = scan.Grid(), unitsFor(scan.Grid())
	job.Simulation.FitToCorridor()
	return job
}

// RealisticJobFor is like JobFor, but assumes no more than an experimenter knows. Trigger says that time zero is
// known to be one.
func RealisticJobFor(scan *electrode.Scan, trigger bool) Job {
	job := DefaultJob()
	job.Simulation = Assume(scan.Grid(), trigger)
	job.Simulation.MakeRealistic()
	job.FitTo(scan.Grid())
	job.Simulation.FitToCorridor()
	return job
}

// fullSizeCorridor is the length, in mm, from which a corridor is taken to cross a full-size unit.
const fullSizeCorridor = 8

// Assume returns the simulation that a scan's grid suggests, still under ideal conditions. A long corridor
// crosses a full-size unit. A scan that starts before its time zero was cut round a trigger.
func Assume(grid electrode.Grid, trigger bool) Simulation {
	s := DefaultSimulation()
	s.Trigger = trigger || grid.Start < -grid.Interval()
	if 2*halfLength(grid) >= fullSizeCorridor-grid.Step/2 {
		s.MakeClinical()
	}
	s.Setup.Grid = grid
	return s
}

// FitTo gives the job the grid of a user's scan, and as many units as it can simulate in a minute or two.
// For full-size units the corridor's middle and the first sample are put at zero, and
// the last few positions and samples are left out, so that
// one estimator serves all scans of a size; [EstimateFile] moves each scan there.
func (j *Job) FitTo(grid electrode.Grid) {
	s := &j.Simulation
	s.Setup.Grid, j.Units = grid, unitsFor(grid)
	if !s.Clinical {
		if !s.Conditions.Ideal() { // there is more to learn
			j.Units = j.Units * 3 / 2
		}
		return
	}
	const round = 10
	if grid.Positions > 10*round && grid.Samples > 10*round && s.Trigger {
		s.Setup.Grid.Positions = (grid.Positions-1)/round*round + 1
		s.Setup.Grid.Samples = grid.Samples / round * round
	}
	s.Setup.Grid.First = tidy(-halfLength(s.Setup.Grid))
	if s.Trigger {
		s.Setup.Grid.Start = 0
	}
	const units, values = 22_000, 301 * 600 // for the default corridor of full-size units
	thousands := units / 1000 * math.Sqrt(values/float64(s.Setup.Grid.Samples*s.Setup.Grid.Positions))
	j.Units = 1000 * int(min(max(math.Round(thousands), 10), 30))
}

func halfLength(g electrode.Grid) float64 { return g.Step * float64(g.Positions-1) / 2 }

// tidy rounds a position to the micrometre, and never gives −0.
func tidy(y float64) float64 { return math.Round(y*1000)/1000 + 0 }

// FitToCorridor moves the range of y0 from the default corridor to the simulation's
// own, and widens it by as much as that is longer.
func (s *Simulation) FitToCorridor() {
	grid, y0, usual := s.Setup.Grid, &s.Ranges[model.Y0], halfLength(electrode.DefaultGrid())
	if s.Clinical {
		usual = clinicalCorridor / 2
	}
	centre, extra := grid.First+halfLength(grid), max(halfLength(grid)-usual, 0)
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

// forNoiseOf returns the jobs whose noise serves a scan, the best first.
func (j Job) forNoiseOf(scan *electrode.Scan) (jobs []Job) {
	s := &j.Simulation
	if spread, drawn := s.Conditions.Spread(scene.Noise); drawn {
		// A realistic range is wide, and only a far noisier scan needs another. Other units pass for noise
		// on a long corridor, and are trained for apart.
		const step, most = 4.0, 200.0 // µV
		noise := profile.Noise(scan)
		if !s.Clinical && !spread.Fixed() && noise > 1.1*spread.High && noise < most {
			spread.Low, spread.High = step*spread.Low, step*spread.High
			s.Conditions.Set(scene.Noise, spread)
		}
		return []Job{j}
	}
	for _, level := range noiseLevels(scan, s.Setup.Tissue) {
		s.Setup.Noise, s.NoiseBand = level, noiseBand
		jobs = append(jobs, j)
	}
	return jobs
}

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
