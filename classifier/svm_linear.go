package classifier

import (
	"context"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

const (
	interiorSteps     = 100
	interiorTolerance = 1e-7 // the gap between the primal and the dual, as a share of the objective
	interiorCentring  = 0.1  // the share of the gap that a full step leaves
)

// suitsInterior reports whether a problem with the linear kernel is better solved by solveLinear.
func (d *dual) suitsInterior() bool {
	dimensions := len(d.points[0])
	return dimensions <= 256 && len(d.points) >= 4*dimensions
}

// solveLinear returns the weights and then the offset of a linear machine, or nil if rounding defeats it.
//
// It is a primal-dual interior-point method. It takes some twenty steps of n·d² operations, where
// SMO can take millions if the classes overlap or the features are large. Row i has the
// margin a·u = 1 + surplus − slack, where a is its point and 1, times its sign; the
// multipliers of surplus and slack are α and cost − α.
func (d *dual) solveLinear(ctx context.Context) ([]float64, error) {
	n, size := len(d.points), len(d.points[0])+1
	type row struct{ cost, alpha, surplus, slack, give, pull, change float64 }
	rows, a := make([]row, n), make([]float64, 0, n*size)
	for i, point := range d.points {
		a = append(append(a, point...), 1)
		floats.Scale(d.signs[i], a[i*size:])
		cost := d.high[i] - d.low[i]
		rows[i] = row{cost: cost, alpha: cost / 2, surplus: 1, slack: 2}
	}
	u, step, residual := make([]float64, size), make([]float64, size), make([]float64, size)
	weighted := blas64.General{Rows: n, Cols: size, Stride: size, Data: make([]float64, n*size)}
	normal := blas64.Symmetric{Uplo: blas.Upper, N: size, Stride: size, Data: make([]float64, size*size)}

	for range interiorSteps {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		weights := u[:size-1]
		gap, objective := 0.0, floats.Dot(weights, weights)/2
		clear(residual)
		floats.Sub(residual[:size-1], weights)
		for i, r := range rows {
			gap += r.alpha*r.surplus + (r.cost-r.alpha)*r.slack
			objective += r.cost * r.slack
			floats.AddScaled(residual, r.alpha, a[i*size:][:size])
		}
		if gap+floats.Dot(residual, residual) < interiorTolerance*objective {
			return u, nil
		}

		// Newton's equations, with all but the step of u eliminated.
		target := interiorCentring * gap / float64(2*n)
		copy(step, residual)
		for i := range rows {
			r, own := &rows[i], a[i*size:][:size]
			r.give = 1 / (r.surplus/r.alpha + r.slack/(r.cost-r.alpha))
			r.pull = 1 - floats.Dot(own, u) + target/r.alpha - target/(r.cost-r.alpha)
			floats.AddScaled(step, r.give*r.pull, own)
			floats.ScaleTo(weighted.Data[i*size:][:size], math.Sqrt(r.give), own)
		}
		blas64.Syrk(blas.Trans, 1, weighted, 0, normal)
		for j := range weights {
			normal.Data[j*size+j]++
		}
		root, ok := lapack64.Potrf(normal)
		if !ok {
			break
		}
		blas64.Trsv(blas.Trans, root, blas64.Vector{N: size, Inc: 1, Data: step})
		blas64.Trsv(blas.NoTrans, root, blas64.Vector{N: size, Inc: 1, Data: step})

		// Go as far as keeps every multiplier, surplus and slack positive.
		changes := func(r *row) (surplus, slack float64) {
			return (target-r.surplus*r.change)/r.alpha - r.surplus, (target+r.slack*r.change)/(r.cost-r.alpha) - r.slack
		}
		fastest := 0.0
		for i := range rows {
			r := &rows[i]
			r.change = r.give * (r.pull - floats.Dot(a[i*size:][:size], step))
			surplus, slack := changes(r)
			fastest = max(fastest, -r.change/r.alpha, r.change/(r.cost-r.alpha), -surplus/r.surplus, -slack/r.slack)
		}
		length := min(0.99/fastest, 1)
		floats.AddScaled(u, length, step)
		for i := range rows {
			r := &rows[i]
			surplus, slack := changes(r)
			r.alpha, r.surplus, r.slack = r.alpha+length*r.change, r.surplus+length*surplus, r.slack+length*slack
		}
	}
	return nil, nil
}
