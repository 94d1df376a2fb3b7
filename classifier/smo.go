package classifier

import (
	"context"
	"errors"
	"math"
)

const (
	// smoTolerance is the violation of the optimality conditions at which the search stops.
	smoTolerance = 1e-3
	// smoMaxSteps ends a search that creeps, as on overlapping classes with huge features.
	smoMaxSteps = 2_000_000
	// kernelCacheValues bounds the kernel values that one problem keeps, at 64 MB.
	kernelCacheValues = 8 << 20
)

// A dual is the problem of one two-class C-SVM, in the signed coefficients β = y·α:
// maximise Σ yᵢβᵢ − ½ ΣΣ βᵢβⱼK(xᵢ, xⱼ) with Σ β = 0 and low ≤ β ≤ high.
type dual struct {
	kernel           func(x, y []float64) float64
	points           [][]float64
	signs, low, high []float64

	columns [][]float64 // of the kernel matrix; nil where not cached
	cached  []int       // oldest first
}

func (d *dual) add(point []float64, positive bool, cost float64) {
	sign := -1.0
	if positive {
		sign = 1
	}
	d.points, d.signs = append(d.points, point), append(d.signs, sign)
	d.low, d.high = append(d.low, min(0, sign*cost)), append(d.high, max(0, sign*cost))
}

// column returns the kernel of point i with every point. It does not evict the column of point keep.
func (d *dual) column(i, keep int) []float64 {
	if d.columns[i] != nil {
		return d.columns[i]
	}
	var column []float64
	if len(d.cached) < max(kernelCacheValues/len(d.points), 2) {
		column = make([]float64, len(d.points))
	} else {
		if d.cached[0] == keep {
			d.cached[0], d.cached[1] = d.cached[1], keep
		}
		column, d.columns[d.cached[0]] = d.columns[d.cached[0]], nil
		d.cached = d.cached[1:]
	}
	for j, point := range d.points {
		column[j] = d.kernel(d.points[i], point)
	}
	d.columns[i], d.cached = column, append(d.cached, i)
	return column
}

// solve is sequential minimal optimisation. Each step raises the coefficient with the
// steepest slope, and lowers the one that gains most by a second-order estimate.
//
// See Fan, Chen and Lin (2005), "Working set selection using second order information for training support
// vector machines".
func (d *dual) solve(ctx context.Context) (beta []float64, offset float64, err error) {
	n := len(d.points)
	d.columns = make([][]float64, n)
	beta = make([]float64, n)
	slopes, diagonal := append([]float64(nil), d.signs...), make([]float64, n)
	for i, point := range d.points {
		diagonal[i] = d.kernel(point, point)
	}
	var top, bottom float64
	for step := 0; step < smoMaxSteps; step++ {
		if step%256 == 0 && ctx.Err() != nil {
			return nil, 0, ctx.Err()
		}
		up, down := -1, -1
		top, bottom = math.Inf(-1), math.Inf(1)
		for i, slope := range slopes {
			if slope > top && beta[i] < d.high[i] {
				up, top = i, slope
			}
		}
		if up < 0 {
			break
		}
		upColumn := d.column(up, -1)
		var gain, move float64
		for j, slope := range slopes {
			if beta[j] <= d.low[j] {
				continue
			}
			if slope < bottom {
				bottom = slope
			}
			if rise := top - slope; rise > 0 {
				curvature := diagonal[up] + diagonal[j] - 2*upColumn[j]
				if curvature < 1e-12 { // repeated points, or the sigmoid kernel
					curvature = 1e-12
				}
				if rise*rise > gain*curvature {
					down, gain, move = j, rise*rise/curvature, rise/curvature
				}
			}
		}
		if down < 0 || top-bottom < smoTolerance {
			break
		}
		roomUp, roomDown := d.high[up]-beta[up], beta[down]-d.low[down]
		move = min(move, roomUp, roomDown)
		beta[up] += move
		if move == roomUp {
			beta[up] = d.high[up]
		}
		beta[down] -= move
		if move == roomDown {
			beta[down] = d.low[down]
		}
		for i, k := range d.column(down, up) {
			slopes[i] -= move * (upColumn[i] - k)
		}
	}

	// The offset is the slope of any coefficient that is not at a bound.
	sum, free := 0.0, 0
	for i, b := range beta {
		if b > d.low[i] && b < d.high[i] {
			sum, free = sum+slopes[i], free+1
		}
	}
	offset = (top + bottom) / 2
	if free > 0 {
		offset = sum / float64(free)
	}
	if math.IsNaN(offset) || math.IsInf(offset, 0) {
		return nil, 0, errors.New("the kernel of the SVM overflows\n" +
			"standardise the features, or lower gamma or the degree")
	}
	return beta, offset, nil
}
