package reconstruct

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/internal/parallel"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// Options say how to search. The zero value serves.
type Options struct {
	// Seed keys the search's random moves. A scan's answer depends on it, and on no other scan or option.
	Seed uint64
	// Workers is how many scans FitEach fits at once; zero is one for each core.
	Workers int
	// Progress, if not nil, is told of each scan that FitEach has done.
	Progress func(stage string, done, total int)
}

// A Result is the fibres of one scan, and whether to believe them.
type Result struct {
	// Explained says that one unit of the model accounts for the scan.
	// If not, no fibre is resolved, and the first warning says why.
	Explained bool `json:"explained"`
	// Residual is the RMS of what is left over, over that which noise and jitter would leave.
	Residual float64 `json:"residual"`
	// Fibres are in the order of their distance from the corridor.
	Fibres []Fibre `json:"fibres"`
	// Conditions holds each by its name, fitted or fixed, and the noise.
	Conditions map[string]estimator.Estimate `json:"conditions"`
	// Estimates are the unit's parameters, from the fibres and the start's estimates together.
	// They are the start's alone if the scan is not explained, or has more fibres than can be fitted.
	Estimates map[string]estimator.Estimate `json:"estimates"`
	Warnings  []string                      `json:"warnings"`

	// Potential is the fit: the scan that the fibres give without noise.
	Potential *electrode.Scan `json:"-"`
	// Sources are all the fibres, resolved or not, as a solver takes them. One that stands for several is repeated.
	Sources []Source `json:"-"`
}

// Limits on a scan's size. The largest takes some minutes.
const (
	minSamples   = 64
	minPositions = 8
	maxSamples   = 20_000
	maxPositions = 2000
)

// Fit finds the fibres of a scan. Its search takes a bounded number of steps, and stops with the context.
func Fit(ctx context.Context, scan *electrode.Scan, start Start, options Options) (Result, error) {
	start.Setup.Grid = scan.Grid()
	if err := cmp.Or(checkScan(scan), start.validate()); err != nil {
		return Result{}, err
	}
	p, err := newProblem(ctx, scan, start)
	if err != nil {
		return Result{}, err
	}
	s := &search{problem: p, rng: random.Stream(options.Seed, "reconstruct", 0)}
	s.run(start.spread(scene.FibreLength).Range)
	if err := cmp.Or(ctx.Err(), s.failure); err != nil {
		return Result{}, err
	}
	return s.result(start), nil
}

// FitEach fits n scans on several cores, and passes each result to emit, in order and on the calling
// goroutine. Load returns scan i and its start. It is called from several goroutines at once.
func FitEach(
	ctx context.Context, n int, options Options,
	load func(i int) (*electrode.Scan, Start, error), emit func(i int, r Result) error,
) error {
	fit := func(i int) (Result, error) {
		scan, start, err := load(i)
		if err != nil {
			return Result{}, err
		}
		r, err := Fit(ctx, scan, start, options)
		if err != nil && ctx.Err() == nil {
			err = &ScanError{i, err}
		}
		return r, err
	}
	progress := func(done int) {
		if options.Progress != nil {
			options.Progress("reconstructing", done, n)
		}
	}
	progress(0)
	worker := func() func(int) (Result, error) { return fit }
	return parallel.Ordered(ctx, n, options.Workers, worker, func(i int, r Result) error {
		defer progress(i + 1)
		return emit(i, r)
	})
}

// A ScanError says which of FitEach's scans could not be fitted.
type ScanError struct {
	Index int // from 0
	Err   error
}

func (e *ScanError) Error() string { return fmt.Sprintf("scan %d: %v", e.Index+1, e.Err) }
func (e *ScanError) Unwrap() error { return e.Err }

func checkScan(scan *electrode.Scan) error {
	const maxMicrovolts = 1e9
	grid := scan.Grid()
	if grid.Samples < minSamples || grid.Positions < minPositions || grid.Samples > maxSamples || grid.Positions > maxPositions {
		return fmt.Errorf("the scan has %d positions and %d samples\nfitting fibres takes %d to %d positions, and %d to %d samples",
			grid.Positions, grid.Samples, minPositions, maxPositions, minSamples, maxSamples)
	}
	for sample := range grid.Samples {
		for position, value := range scan.Row(sample) {
			if !(value >= -maxMicrovolts && value <= maxMicrovolts) {
				return fmt.Errorf("the scan holds %v at %g ms and %g mm\na scan needs a potential in µV at each time and position",
					value, grid.Time(sample), grid.Position(position))
			}
		}
	}
	return nil
}

// result returns what the search has found.
func (s *search) result(start Start) Result {
	s.tidy()
	a := appraisal{search: s, others: s.closeRivals()}
	r := Result{Fibres: []Fibre{}, Warnings: []string{}, Estimates: map[string]estimator.Estimate{}}
	maps.Copy(r.Estimates, start.Estimates)
	var members []member
	if len(s.now.fibres) > 0 {
		both := s.covariances(s.now.state, 0, growingSlack)
		a.tight, a.loose = both[0], both[1]
		for i := range s.now.fibres {
			r.Fibres = append(r.Fibres, a.describe(i))
		}
		members, _ = a.members(r.Fibres)
	}
	var jitterPower float64
	r.Potential, jitterPower = s.potential(s.now.state)
	left := s.leftoverOf(s.now.state, r.Potential, jitterPower)
	r.Residual, r.Conditions = left.ratio(), a.conditions(start)

	objection := a.objection(start, left, members)
	switch r.Explained = objection == ""; {
	case !r.Explained:
		r.Warnings = append(r.Warnings, "not explained: "+objection)
		for i := range r.Fibres {
			r.Fibres[i].Resolved = false
		}
	case len(r.Fibres) == 0:
		r.Warnings = append(r.Warnings, "no fibre stands out of the noise")
	case !s.prior.crowded:
		r.Estimates = a.unitEstimates(start, r.Fibres)
	}
	for i, f := range s.now.fibres {
		for _, source := range s.sources(state{[]fibre{f}, s.now.shared}, s.setup.FibreLength) {
			r.Sources = append(r.Sources, Source{source, r.Fibres[i].Resolved})
		}
	}
	if start.Trigger && len(r.Fibres) > 0 {
		unknown := z90 * spreadOf(start.estimate(model.Z0))
		for i := range r.Fibres {
			z := &r.Fibres[i].Z
			z.Low, z.High = z.Value-math.Hypot(z.Value-z.Low, unknown), z.Value+math.Hypot(z.High-z.Value, unknown)
		}
		r.Warnings = append(r.Warnings, "time zero is a trigger, so the end plates are placed only against each other")
	}
	if start.Setup.Shape == electrode.Point && len(r.Fibres) > 0 {
		r.Warnings = append(r.Warnings, "a point electrode cannot tell the sides of the corridor apart")
	}
	return r
}

// tidy puts the fibres in the order of their distance from the corridor, and at +x if the sides are alike.
func (s *search) tidy() {
	for i := range s.now.fibres {
		if f := &s.now.fibres[i]; s.setup.Shape == electrode.Point {
			f[atX] = math.Abs(f[atX])
		}
	}
	slices.SortStableFunc(s.now.fibres, func(a, b fibre) int { return cmp.Compare(math.Abs(a[atX]), math.Abs(b[atX])) })
}
