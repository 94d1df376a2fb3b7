package emd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/internal/parallel"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/simd"
)

// The defaults of [Options] are those that Wu and Huang (2009) advise.
const (
	DefaultSifts = 10
	DefaultNoise = 0.2
)

const (
	minSamples = 8
	maxValues  = 1 << 29 // in all modes together: 4 GB
	maxModes   = 64
	maxTrials  = 100_000
	maxSifts   = 10_000
	maxNoise   = 10
)

// Options are the settings of a decomposition. The zero value is plain EMD.
type Options struct {
	// Modes is the number of modes, not counting the residue.
	// Zero stands for ⌊log₂ n⌋ − 1 for a signal of n samples.
	Modes int
	// Trials is the size of the ensemble. Trials come in pairs, one adding and one
	// subtracting the same noise, so an odd number is rounded up.
	// Zero or one is plain EMD, without noise.
	Trials int
	// Sifts is the number of sifts for each mode. Zero stands for DefaultSifts.
	Sifts int
	// Noise is the deviation of the added white noise, as a share of the
	// signal's. Zero stands for DefaultNoise.
	Noise float64

	Seed uint64
	// Workers is the number of cores, or zero for all. The result does not depend on it.
	Workers int
	// Progress, if not nil, is told of finished trials.
	Progress func(stage string, done, total int)
}

// Validate returns an error if a setting is out of range.
func (o Options) Validate() error {
	for _, count := range []struct {
		name         string
		value, limit int
	}{{"modes", o.Modes, maxModes}, {"trials", o.Trials, maxTrials}, {"sifts", o.Sifts, maxSifts}} {
		if count.value < 0 || count.value > count.limit {
			return fmt.Errorf("the number of %s is %d\ngive 1 to %d", count.name, count.value, count.limit)
		}
	}
	if !(o.Noise >= 0 && o.Noise <= maxNoise) {
		return fmt.Errorf("the noise is %g times the signal's deviation\ngive a share above 0 and up to %d, such as %g",
			o.Noise, maxNoise, DefaultNoise)
	}
	return nil
}

// ModesOf returns the number of modes for a signal of n samples.
func (o Options) ModesOf(n int) int { return cmp.Or(o.Modes, max(1, bits.Len(uint(n))-2)) }

// A Result holds the parts of a signal, which add up to it.
type Result struct {
	// Modes run from the fastest to the slowest. Once fewer than three extrema
	// are left, the remaining modes are zero.
	Modes [][]float64
	// Residue is what the modes leave: the offset and the trend.
	Residue []float64
	// Trials is the size of the ensemble, or 1 for plain EMD.
	Trials int
}

// Decompose splits x into modes and a residue. Scaling x only scales them, and
// an offset goes to the residue. Memory does not depend on the number of trials.
//
// Every sample must be finite. Fewer than 8 give a [dsp.ShortError].
//
// See Huang et al. (1998), "The empirical mode decomposition and the Hilbert spectrum for nonlinear and non-
// stationary time series analysis".
// See Wu and Huang (2009), "Ensemble empirical mode decomposition: a noise-assisted data analysis method".
func Decompose(ctx context.Context, x []float64, options Options) (Result, error) {
	if err := options.Validate(); err != nil {
		return Result{}, err
	}
	if len(x) < minSamples {
		return Result{}, &dsp.ShortError{Operation: "empirical mode decomposition", Have: len(x), Need: minSamples}
	}
	modes := options.ModesOf(len(x))
	if len(x) > maxValues/modes {
		return Result{}, fmt.Errorf("%d modes of %d samples are above the limit of %d values\n"+
			"use fewer modes or a shorter signal", modes, len(x), maxValues)
	}
	standard, deviation, err := standardise(x)
	if err != nil {
		return Result{}, err
	}

	e := newEnsemble(standard, modes, options)
	if deviation > 0 {
		if err := e.run(ctx, options); err != nil {
			return Result{}, err
		}
	}
	residue := append(standard[:0], x...)
	for _, mode := range e.sums {
		floats.Scale(deviation/float64(e.trials), mode)
		floats.AddScaled(residue, -1, mode)
	}
	return Result{Modes: e.sums, Residue: residue, Trials: e.trials}, nil
}

// standardise returns x with a mean of 0 and a deviation of 1, and the deviation
// that it had. A constant signal gives zeros.
func standardise(x []float64) (standard []float64, deviation float64, err error) {
	if i := slices.IndexFunc(x, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }); i >= 0 {
		return nil, 0, fmt.Errorf("sample %d is missing or infinite\ndecompose the stretches on either side of it", i+1)
	}
	standard = slices.Clone(x)
	floats.AddConst(-x[0], standard)
	floats.AddConst(-floats.Sum(standard)/float64(len(x)), standard)
	deviation = floats.Norm(standard, 2) / math.Sqrt(float64(len(x)))
	if !(deviation < 1e290) {
		return nil, 0, errors.New("the samples are too large to decompose\ncheck the file's format and scale")
	}
	if deviation < 1e-290 {
		return standard, 0, nil
	}
	floats.Scale(1/deviation, standard)
	return standard, deviation, nil
}

// An ensemble sums the modes of its trials, which finish in any order. Each mode
// is first rounded to a grid, about a billionth of the signal, on which every sum
// is exact. The order then does not matter, and no trial has to be kept.
type ensemble struct {
	signal        []float64
	trials, sifts int
	noise         float64
	sums          [][]float64
	locks         []sync.Mutex // one for each of sums
	coarse        float64      // a number whose last bit is the grid's step
}

func newEnsemble(signal []float64, modes int, options Options) *ensemble {
	e := &ensemble{
		signal: signal, trials: 1, sifts: cmp.Or(options.Sifts, DefaultSifts), locks: make([]sync.Mutex, modes),
	}
	if options.Trials > 1 {
		e.trials, e.noise = options.Trials+options.Trials%2, cmp.Or(options.Noise, DefaultNoise)
	}
	for range modes {
		e.sums = append(e.sums, simd.Doubles(len(signal)))
	}
	const overshoot = 256 // far more than a mode ever exceeds its signal by
	_, exponent := math.Frexp(overshoot * float64(e.trials) * (floats.Norm(signal, math.Inf(1)) + 6*e.noise))
	e.coarse = math.Ldexp(1.5, exponent)
	return e
}

func (e *ensemble) run(ctx context.Context, options Options) error {
	if e.trials == 1 {
		return e.trial(ctx, newSifter(len(e.signal)), e.signal, 0)
	}
	newWorker := func() func(int) (struct{}, error) {
		sifter, noise := newSifter(len(e.signal)), make([]float64, len(e.signal))
		return func(pair int) (struct{}, error) {
			rng := random.Stream(options.Seed, "eemd noise", pair)
			for i := range noise {
				noise[i] = rng.NormFloat64()
			}
			return struct{}{}, cmp.Or(e.trial(ctx, sifter, noise, e.noise), e.trial(ctx, sifter, noise, -e.noise))
		}
	}
	return parallel.Ordered(ctx, e.trials/2, options.Workers, newWorker, func(pair int, _ struct{}) error {
		if options.Progress != nil {
			options.Progress("trials", 2*(pair+1), e.trials)
		}
		return nil
	})
}

// trial decomposes the signal plus gain times the noise, and adds its modes to the sums.
func (e *ensemble) trial(ctx context.Context, s *sifter, noise []float64, gain float64) error {
	floats.AddScaledTo(s.rest, e.signal, gain, noise)
	copy(s.mode, s.rest)
	for m, sum := range e.sums {
		if found, err := s.extract(ctx, e.sifts); !found {
			return err
		}
		e.locks[m].Lock()
		simd.MoveMode(sum, s.rest, s.mode, e.coarse)
		e.locks[m].Unlock()
	}
	return nil
}
