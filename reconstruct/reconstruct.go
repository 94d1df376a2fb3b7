package reconstruct

import (
	"cmp"
	"context"
	"fmt"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/parallel"
	"github.com/scanemg/scanemg/internal/random"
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
	if grid.Samples < minSamples || grid.Positions < minPositions ||
		grid.Samples > maxSamples || grid.Positions > maxPositions {
		return fmt.Errorf("the scan has %d positions and %d samples\n"+
			"fitting fibres takes %d to %d positions, and %d to %d samples",
			grid.Positions, grid.Samples, minPositions, maxPositions, minSamples, maxSamples)
	}
	for sample := range grid.Samples {
		for position, value := range scan.Row(sample) {
			if !(value >= -maxMicrovolts && value <= maxMicrovolts) {
				return fmt.Errorf("the scan holds %v at %g ms and %g mm\n"+
					"a scan needs a potential in µV at each time and position",
					value, grid.Time(sample), grid.Position(position))
			}
		}
	}
	return nil
}
