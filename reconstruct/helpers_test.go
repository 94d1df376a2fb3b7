package reconstruct

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// A trial is a scan of known fibres.
type trial struct {
	scene  scene.Scene
	fibres []model.Fibre
	scan   *electrode.Scan
}

// wideStart knows only the standard ranges.
func wideStart() Start { return Start{Setup: electrode.DefaultSetup(), Ranges: model.StandardRanges()} }

func realisticStart() Start {
	start := wideStart()
	start.Conditions = scene.Realistic(start.Setup)
	return start
}

// drawTrial records a unit from a start's ranges, under its conditions.
func drawTrial(t testing.TB, start Start, purpose string, index int) trial {
	rng := random.Stream(1, purpose, index)
	s := start.Conditions.Draw(scene.Scene{Unit: start.Ranges.Draw(rng), Setup: start.Setup}, rng)
	return record(t, s, s.Fibres(nil, rng), index)
}

func record(t testing.TB, s scene.Scene, fibres []model.Fibre, seed int) trial {
	t.Helper()
	recorder, err := scene.NewRecorder(s.Setup)
	if err != nil {
		t.Fatal(err)
	}
	scan, err := recorder.Record(nil, s, fibres, random.Stream(1, "recording", seed))
	if err != nil {
		t.Fatal(err)
	}
	return trial{s, fibres, scan}
}

func mustFit(t testing.TB, scan *electrode.Scan, start Start) Result {
	t.Helper()
	r, err := Fit(t.Context(), scan, start, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// match returns, for each fitted fibre, the index of the true one that it finds, or −1. It finds one that
// lies within 0.1 mm in |x| and y and within 0.1 ms in arrival. The closest pairs are matched first.
func (tr trial) match(fitted []Fibre) []int {
	type pair struct {
		fitted, truth int
		apart         float64
	}
	var pairs []pair
	for i, f := range fitted {
		for j, g := range tr.fibres {
			g = g.PushedAside(0, tr.scene.Setup.Clearance)
			truth := fibre{atX: g.X, atY: g.Y, arrival: g.Delay + math.Abs(tr.scene.Setup.Z-g.Z)/g.Velocity}
			if apart := truth.apart(fibre{atX: f.X.Value, atY: f.Y.Value, arrival: f.Arrival.Value}); apart <= 0.1 {
				pairs = append(pairs, pair{i, j, apart})
			}
		}
	}
	slices.SortFunc(pairs, func(a, b pair) int { return cmp.Compare(a.apart, b.apart) })
	matches := slices.Repeat([]int{-1}, len(fitted))
	for _, p := range pairs {
		if matches[p.fitted] < 0 && !slices.Contains(matches, p.truth) {
			matches[p.fitted] = p.truth
		}
	}
	return matches
}

// A tally counts how often something holds.
type tally struct{ hits, all int }

func (t *tally) add(hit bool) {
	t.all++
	if hit {
		t.hits++
	}
}

func (t tally) share() float64 { return float64(t.hits) / float64(t.all) }

func (t tally) String() string { return fmt.Sprintf("%.1f%% of %d", 100*t.share(), t.all) }

// A score sums up the results of some trials.
type score struct {
	found     [4]tally // within 0.25, 0.5 and 1 mm of the corridor, and beyond
	resolved  tally    // of the fitted fibres
	genuine   tally    // of the resolved ones
	covered   [4]tally // x, y, z and v of those that are true
	explained tally
}

func (s *score) add(tr trial, r Result) {
	matches := tr.match(r.Fibres)
	for j, f := range tr.fibres {
		band, _ := slices.BinarySearch([]float64{0.25, 0.5, 1}, math.Abs(f.PushedAside(0, tr.scene.Setup.Clearance).X))
		s.found[band].add(slices.Contains(matches, j))
	}
	s.explained.add(r.Explained)
	for i, f := range r.Fibres {
		s.resolved.add(f.Resolved)
		if !f.Resolved {
			continue
		}
		s.genuine.add(matches[i] >= 0)
		if matches[i] < 0 {
			continue
		}
		truth := tr.fibres[matches[i]].PushedAside(0, tr.scene.Setup.Clearance)
		for k, value := range []float64{truth.X, truth.Y, truth.Z, truth.Velocity} {
			s.covered[k].add(holds([]estimator.Estimate{f.X, f.Y, f.Z, f.V}[k], value))
		}
	}
}

func holds(e estimator.Estimate, value float64) bool { return e.Low <= value && value <= e.High }

func (s score) String() string {
	return fmt.Sprintf("found %v; explained %v; resolved %v, of which true %v; x, y, z and v covered %v",
		s.found, s.explained, s.resolved, s.genuine, s.covered)
}
