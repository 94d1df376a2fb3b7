package features

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/scanemg/scanemg/internal/settings"
)

func init() {
	windowFamilies.Add("covariance", func() WindowFamily { return &Covariance{} })
}

// Covariance is the family of the matrix logarithm of the covariance between channels: its upper
// triangle, row by row. The logarithm puts covariances in a flat space, where linear rules do well.
//
// See Arsigny et al. (2007), "Geometric means in a novel vector space structure on symmetric positive-definite
// matrices".
type Covariance struct {
	// Lags adds as many delayed copies of each channel, one sample apart, so that the
	// matrix also holds the shape of the spectrum and the delays between channels.
	Lags int `json:"lags"`
	// Power, unless 0, raises the matrix to that power in place of taking its logarithm.
	Power float64 `json:"power"`
}

const (
	// covarianceRidge is the share of the mean variance that is added to each, so that the logarithm
	// stays finite when channels repeat one another or outnumber the samples.
	covarianceRidge = 1e-4
	maxCovariates   = 127
)

func (c *Covariance) plan(signal WindowSignal) (windowPlan, error) {
	if err := cmp.Or(settings.Within("lags", c.Lags, 0, 32), settings.Within("power", c.Power, 0, 1)); err != nil {
		return windowPlan{}, err
	}
	var names []string
	for lag := range c.Lags + 1 {
		for _, channel := range signal.Channels {
			if lag > 0 {
				channel += fmt.Sprint("_lag", lag)
			}
			names = append(names, channel)
		}
	}
	n := len(names)
	if n > maxCovariates {
		return windowPlan{}, fmt.Errorf("%d channels with %d lags make a matrix of %d rows, and the limit is %d\n"+
			"use fewer channels or lags",
			len(signal.Channels), c.Lags, n, maxCovariates)
	}
	name, function := "log_cov", math.Log
	if c.Power != 0 {
		name, function = "power_cov", func(x float64) float64 { return math.Pow(x, c.Power) }
	}
	plan := windowPlan{shortest: c.Lags + 3}
	for i, first := range names {
		for _, second := range names[i:] {
			plan.columns = append(plan.columns, Feature{Name: first + "." + second + "." + name})
		}
	}

	matrix, values, scaled, work := make([]float64, n*n), make([]float64, n), make([]float64, n), make([]float64, 3*n)
	var centred []float64
	plan.compute = func(dst []float64, window [][]float64) error {
		length := len(window[0]) - c.Lags
		centred = centred[:0]
		for lag := range c.Lags + 1 {
			for _, x := range window {
				x = x[c.Lags-lag:][:length]
				centred = append(centred, x...)
				floats.AddConst(-floats.Sum(x)/float64(length), centred[len(centred)-length:])
			}
		}
		trace := 0.0
		for i := range n {
			for j := i; j < n; j++ {
				matrix[i*n+j] = floats.Dot(centred[i*length:][:length], centred[j*length:][:length]) / float64(length)
			}
			trace += matrix[i*n+i]
		}
		if !(trace <= math.MaxFloat32) ||
			!(gonum.Implementation{}).Dsyev(lapack.EVCompute, blas.Upper, n, matrix, n, values, work, len(work)) {
			return errors.New("the covariance between channels overflows\ncheck the recording's format and unit")
		}
		for i, value := range values {
			values[i] = function(max(value+covarianceRidge*trace/float64(n), leastMagnitude))
		}
		dst = dst[:0]
		for i := range n {
			floats.MulTo(scaled, matrix[i*n:][:n], values)
			for j := i; j < n; j++ {
				dst = append(dst, floats.Dot(scaled, matrix[j*n:][:n]))
			}
		}
		return nil
	}
	return plan, nil
}
