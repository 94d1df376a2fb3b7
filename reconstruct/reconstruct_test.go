package reconstruct

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/testenv"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
	"github.com/scanemg/scanemg/scene"
)

// three are fibres that any scan resolves.
func three() []model.Fibre {
	return []model.Fibre{
		{X: 0.12, Y: -0.3, Z: 69, Velocity: 4.2},
		{X: -0.2, Y: 0.1, Z: 72, Velocity: 4},
		{X: 0.3, Y: 0.4, Z: 70, Velocity: 3.9},
	}
}

func recordThree(t *testing.T, setup electrode.Setup) trial {
	return record(t, scene.Scene{Setup: setup}, three(), 0)
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("the search is slow without vector kernels")
	}
}

// mustResolve fails unless a result is all of a trial's fibres, resolved, and no other.
func mustResolve(t *testing.T, tr trial, r Result) {
	t.Helper()
	var s score
	s.add(tr, r)
	if !r.Explained || s.genuine.hits != len(tr.fibres) || len(r.Fibres) != len(tr.fibres) {
		t.Fatalf("%v\n%+v", s, r)
	}
}

func mustNotExplain(t *testing.T, r Result, why string) {
	t.Helper()
	if r.Explained || countResolved(r.Fibres) > 0 || !strings.Contains(r.Warnings[0], why) {
		t.Errorf("explained %v, with %g resolved fibres and the warnings %q; want %q",
			r.Explained, countResolved(r.Fibres), r.Warnings, why)
	}
}

func TestFindsFibresWithOtherRigs(t *testing.T) {
	skipIfShort(t)
	for name, change := range map[string]func(*Start){
		"point":        func(s *Start) { s.Setup.Shape = electrode.Point },
		"no noise":     func(s *Start) { s.Setup.Noise = 0 },
		"10 kHz":       func(s *Start) { s.Setup.Grid.Rate, s.Setup.Grid.Samples = 10_000, 300 },
		"coarse steps": func(s *Start) { s.Setup.Grid.Step, s.Setup.Grid.Positions = 0.15, 21 },
		"toward −z":    func(s *Start) { s.Setup.Z = 40 },
		"known rig":    func(s *Start) { s.Setup.Cannula, s.Setup.Band = 10, electrode.Band{Low: 20, High: 5000} },
		"published":    func(s *Start) { s.Setup.Tissue, s.Setup.Noise = model.Published(), 0.002 },
	} {
		t.Run(name, func(t *testing.T) {
			start := wideStart()
			change(&start)
			tr := recordThree(t, start.Setup)
			r := mustFit(t, tr.scan, start)
			mustResolve(t, tr, r)
			for _, f := range r.Fibres {
				point := start.Setup.Shape == electrode.Point
				if f.EitherSide != point || point && f.X.Low != -f.X.High {
					t.Errorf("x is %v, on either side: %v", f.X, f.EitherSide)
				}
			}
		})
	}
}

func TestFitsConditions(t *testing.T) {
	skipIfShort(t)
	setup := electrode.DefaultSetup()
	setup.Gain, setup.Tissue.Tau, setup.Jitter, setup.Cannula = 1.8, 0.16, 0.025, 8
	setup.Tail, setup.Band = model.Tail{Share: 0.5, Time: 3}, electrode.Band{Low: 10, High: 6000}
	tr := recordThree(t, setup)
	r := mustFit(t, tr.scan, realisticStart())
	mustResolve(t, tr, r)
	for _, c := range []scene.Condition{scene.Gain, scene.Tau, scene.Jitter, scene.TailShare, scene.Noise} {
		if got, want := r.Conditions[c.String()].Value, tr.scene.Get(c); !(math.Abs(got/want-1) <= 0.3) {
			t.Errorf("%v is %g, want %g", c, got, want)
		}
	}
	if !(math.Abs(r.Residual-1) <= 0.2) {
		t.Errorf("the residual is %g", r.Residual)
	}
}

func TestOtherUnitsAreWeighedDown(t *testing.T) {
	skipIfShort(t)
	setup := electrode.DefaultSetup()
	tr, rng := recordThree(t, setup), random.Stream(1, "other units", 0)
	setup.Noise = 0
	other := record(t, scene.Scene{Setup: setup}, []model.Fibre{{X: 0.2, Z: 70, Velocity: 5}}, 0).scan
	for position := range setup.Grid.Positions {
		shift := rng.IntN(setup.Grid.Samples)
		for sample := range setup.Grid.Samples {
			tr.scan.Row((sample + shift) % setup.Grid.Samples)[position] += other.At(sample, setup.Grid.Positions/2)
		}
	}
	if !profile.NeedsCleaning(tr.scan) {
		t.Fatal("no other unit shows in the scan")
	}
	r := mustFit(t, tr.scan, wideStart())
	if !r.Explained || len(r.Fibres) != 3 || slices.Contains(tr.match(r.Fibres), -1) || !r.Fibres[0].Resolved {
		t.Errorf("%+v", r)
	}
}

func TestWrongConditionsAreNotExplained(t *testing.T) {
	skipIfShort(t)
	setup := electrode.DefaultSetup()
	setup.Tissue.Tau = 0.1
	start := wideStart()
	start.Ranges[model.N0].High = 3
	mustNotExplain(t, mustFit(t, recordThree(t, setup).scan, start), "not explained")
}

func TestTriggerPlacesEndPlatesAgainstEachOther(t *testing.T) {
	skipIfShort(t)
	fibres, start := three(), wideStart()
	for i := range fibres {
		fibres[i].Delay = -6
	}
	start.Trigger, start.Setup.Grid.Start = true, -10
	tr := record(t, scene.Scene{Setup: start.Setup}, fibres, 0)
	r := mustFit(t, tr.scan, start)
	mustResolve(t, tr, r)
	_, ok := r.Estimates["z0"]
	if ok || !holds(r.Fibres[0].Z, 69) ||
		!(math.Abs(r.Fibres[1].Z.Value-r.Fibres[0].Z.Value-3) <= 0.7) {
		t.Errorf("%+v", r)
	}
}

func TestNoiseAloneGivesNoFibre(t *testing.T) {
	for seed, start := range []Start{wideStart(), realisticStart(), wideStart(), realisticStart()} {
		if seed >= 2 {
			start.Setup.Noise = 0
		}
		r := mustFit(t, record(t, scene.Scene{Setup: start.Setup}, nil, seed).scan, start)
		if _, err := json.Marshal(r); err != nil || len(r.Fibres) > 0 || !strings.Contains(r.Warnings[0], "no fibre") {
			t.Errorf("%v: %+v", err, r)
		}
	}
}

func TestInvertedScanIsNotExplained(t *testing.T) {
	skipIfShort(t)
	scan := recordThree(t, electrode.DefaultSetup()).scan
	scan.Scale(-1)
	for _, start := range []Start{wideStart(), realisticStart()} {
		start.Ranges[model.N0].High = 1
		mustNotExplain(t, mustFit(t, scan, start), "sign")
	}
}

func TestSecondUnitIsNotExplained(t *testing.T) {
	skipIfShort(t)
	fibres := append(three(),
		model.Fibre{X: 0.2, Y: 0.3, Z: 73, Velocity: 3}, model.Fibre{X: 0.1, Y: -0.1, Z: 74, Velocity: 2.95},
		model.Fibre{X: 0.25, Y: 0, Z: 72, Velocity: 3.02})
	r := mustFit(t, record(t, scene.Scene{Setup: electrode.DefaultSetup()}, fibres, 0).scan, wideStart())
	mustNotExplain(t, r, "second unit")
}

func TestFarFibresAreNotResolved(t *testing.T) {
	skipIfShort(t)
	fibres := three()[:1]
	for i := range 5 {
		fibres = append(fibres, model.Fibre{X: 1.1 + 0.03*float64(i), Y: 0.05 * float64(i), Z: 70, Velocity: 4})
	}
	r := mustFit(t, record(t, scene.Scene{Setup: electrode.DefaultSetup()}, fibres, 0).scan, wideStart())
	if !r.Explained || len(r.Fibres) < 2 || !r.Fibres[0].Resolved || countResolved(r.Fibres) != 1 {
		t.Errorf("%+v", r)
	}
}

// The reference scan comes from a direct sum that shares no code with the solver.
func TestReferenceScan(t *testing.T) {
	skipIfShort(t)
	scan, err := scans.Read(testenv.Path(t, "reference/scans/typical.noisy.csv"), scans.Options{})
	if err != nil {
		t.Fatal(err)
	}
	fibres, err := scans.ReadFibres(testenv.Path(t, "reference/scans/typical.fibres.csv"))
	if err != nil {
		t.Fatal(err)
	}
	var s score
	s.add(trial{scene.Scene{Setup: electrode.DefaultSetup()}, fibres, scan}, mustFit(t, scan, wideStart()))
	if s.found[0].share() < 1 || s.genuine.hits < 3 || s.genuine.share() < 1 {
		t.Error(s)
	}
}

func TestSavedFibresGiveTheScanBack(t *testing.T) {
	tr := record(t, scene.Scene{Setup: electrode.DefaultSetup()}, three()[2:], 0)
	r := mustFit(t, tr.scan, wideStart())
	var text bytes.Buffer
	path := filepath.Join(t.TempDir(), "fibres.csv")
	if err := errors.Join(r.WriteFibres(&text), os.WriteFile(path, text.Bytes(), 0o666)); err != nil {
		t.Fatal(err)
	}
	fibres, err := scans.ReadFibres(path)
	if err != nil || !strings.HasSuffix(text.String(), ",0,true\n") {
		t.Fatalf("%v in %s", err, &text)
	}
	tr.scene.Setup.Noise = 0
	want := matrixOf(record(t, tr.scene, tr.fibres, 0).scan)
	for _, got := range []*electrode.Scan{record(t, tr.scene, fibres, 0).scan, r.Potential} {
		if share := miss(matrixOf(got), want); share > 0.02 {
			t.Errorf("off by %.2g%%", 100*share)
		}
	}
}

func TestAnswersDependOnNeitherWorkersNorOrder(t *testing.T) {
	skipIfShort(t)
	start := wideStart()
	start.Ranges[model.N0].High = 4
	all := []*electrode.Scan{drawTrial(t, start, "workers", 0).scan, drawTrial(t, start, "workers", 1).scan}
	run := func(workers int) (texts []string) {
		var done int
		options := Options{Seed: 3, Workers: workers, Progress: func(_ string, n, _ int) { done = n }}
		load := func(i int) (*electrode.Scan, Start, error) { return all[i], start, nil }
		err := FitEach(t.Context(), len(all), options, load, func(_ int, r Result) error {
			text, err := json.Marshal(r)
			texts = append(texts, string(text))
			return err
		})
		if err != nil || done != len(all) {
			t.Fatal(err, done)
		}
		return texts
	}
	one := run(1)
	slices.Reverse(all)
	if two := run(2); one[0] != two[1] || one[1] != two[0] {
		t.Errorf("%s\n%s", one, two)
	}
}

// A countdown is a context that is cancelled once it has been asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestStopsWithItsContext(t *testing.T) {
	ctx := &countdown{t.Context(), 5}
	unit := model.DefaultUnit().Fibres(nil, random.Stream(1, "stop", 0))
	_, err := Fit(ctx, record(t, scene.Scene{Setup: electrode.DefaultSetup()}, unit, 0).scan, wideStart(), Options{})
	if !errors.Is(err, context.Canceled) || ctx.left < -30 {
		t.Errorf("%v, after %d more looks at the context", err, -ctx.left)
	}
}

func TestRefusals(t *testing.T) {
	for want, spoil := range map[string]func(*Start, **electrode.Scan){
		"holds NaN at 0.1 ms": func(_ *Start, scan **electrode.Scan) { (*scan).Row(2)[3] = float32(math.NaN()) },
		"takes 8 to": func(s *Start, scan **electrode.Scan) {
			s.Setup.Grid.Positions = 5
			*scan = electrode.NewScan(s.Setup.Grid)
		},
		"n0 (number of fibres)": func(s *Start, _ **electrode.Scan) { s.Ranges = model.Ranges{} },
		"estimate of v0": func(s *Start, _ **electrode.Scan) {
			s.Estimates = map[string]estimator.Estimate{"v0": {}}
		},
		"gain": func(s *Start, _ **electrode.Scan) { s.Conditions.Fix(scene.Gain, -1) },
	} {
		start, scan := wideStart(), electrode.NewScan(electrode.DefaultGrid())
		spoil(&start, &scan)
		load := func(int) (*electrode.Scan, Start, error) { return scan, start, nil }
		err := FitEach(t.Context(), 1, Options{}, load, nil)
		if _, ok := errors.AsType[*ScanError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestRealisticKeepsWhatIsGiven(t *testing.T) {
	start := wideStart()
	start.Setup.Band.High, start.Estimates = 5000, map[string]estimator.Estimate{"n0": {Value: 5, Low: 5, High: 5}}
	start.Conditions.Fix(scene.Gain, 2)
	fitted := start.Realistic()
	if fitted.spread(scene.Tau).Fixed() || fitted.spread(scene.BandHigh).Low != 5000 ||
		fitted.Estimates["n0"].High != 13 {
		t.Errorf("%+v", fitted)
	}
	ideal := fitted.Ideal()
	if ideal.uncertain() || ideal.spread(scene.Gain).Low != 2 ||
		start.Estimates["n0"].High != 5 {
		t.Errorf("%+v", ideal)
	}
}

// Whatever a scan holds, the answer is finite, and nothing in junk is resolved.
func TestJunk(t *testing.T) {
	skipIfShort(t)
	for i := range 24 {
		rng, start := random.Stream(1, "junk", i), wideStart()
		start.Ranges[model.N0].High, start.Trigger = 1, i%3 == 0
		grid := electrode.Grid{
			First: 4 * rng.NormFloat64(), Step: 0.01 * math.Pow(50, rng.Float64()),
			Positions: minPositions + rng.IntN(10),
			Start:     10 * rng.NormFloat64(), Rate: 2000 * math.Pow(30, rng.Float64()),
			Samples: minSamples + rng.IntN(30),
		}
		if i%5 == 0 {
			start = start.Realistic()
		}
		scan, size := electrode.NewScan(grid), math.Pow(10, 14*rng.Float64()-6)
		for sample := range grid.Samples {
			for position := range grid.Positions {
				junk := [...]float64{
					1, float64(sample * position % 7), math.Sin(float64(sample) / 3), math.Pow(rng.Float64(), 200),
				}
				scan.Row(sample)[position] = float32(size * junk[i%len(junk)])
			}
		}
		r := mustFit(t, scan, start)
		if _, err := json.Marshal(r); err != nil || countResolved(r.Fibres) > 0 {
			t.Errorf("case %d, on %v: %v in %+v", i, grid, err, r)
		}
	}
}
