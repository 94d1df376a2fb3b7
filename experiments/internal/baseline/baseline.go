// Package baseline holds the plain methods that an estimator has to beat:
// the mean, linear regression, and a regression tree.
package baseline

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/internal/parallel"
	"github.com/scanemg/scanemg/internal/scale"
	"github.com/scanemg/scanemg/internal/simd"
)

// The names of the methods.
const (
	Mean   = "mean"
	Linear = "linear"
	CART   = "cart"
)

// SampleRows is the most training rows that a method is fitted to.
const SampleRows = 20_000

// A Problem is to estimate some columns of a test table from others.
type Problem struct {
	Training        []*datasets.Reader
	Test            *datasets.Table
	Inputs, Targets []string
}

// A fit holds standardised rows, each with the inputs and then the targets.
type fit struct {
	inputs         int
	training, test simd.Matrix
	correlation    *mat.SymDense // of the training rows
}

// Scores returns each method's scores for each target.
func (p Problem) Scores(ctx context.Context, workers int) (map[string]map[string]evaluate.RegressionScores, error) {
	columns := append(p.Inputs[:len(p.Inputs):len(p.Inputs)], p.Targets...)
	training, err := sample(p.Training, columns, SampleRows)
	if err != nil {
		return nil, err
	}
	test, err := sample([]*datasets.Reader{p.Test.Reader()}, columns, p.Test.Rows())
	if err != nil {
		return nil, err
	}
	scaler := scale.Fit(training)
	f := fit{inputs: len(p.Inputs), training: standardised(scaler, training), test: standardised(scaler, test)}
	f.correlation = scale.Covariance(f.training, len(columns))

	estimates := map[string][][]float64{} // standardised, by method and target
	for range p.Targets {
		estimates[Mean] = append(estimates[Mean], make([]float64, len(test)))
	}
	estimates[Linear], err = f.linear()
	if err != nil {
		return nil, err
	}
	estimates[CART], err = parallel.Map(ctx, len(p.Targets), workers, f.tree)
	if err != nil {
		return nil, err
	}

	scores := map[string]map[string]evaluate.RegressionScores{}
	for method, byTarget := range estimates {
		scores[method] = map[string]evaluate.RegressionScores{}
		for target, values := range byTarget {
			truth := make([]float64, len(test))
			for i, row := range test {
				truth[i], values[i] = float64(row[f.inputs+target]), scaler.Restore(f.inputs+target, values[i])
			}
			scores[method][p.Targets[target]] = evaluate.Regression(truth, values)
		}
	}
	return scores, nil
}

// sample returns some columns of the tables' first rows, taking the same share of each table.
func sample(tables []*datasets.Reader, columns []string, most int) (rows [][]float32, err error) {
	total, seen := 0, 0
	for _, table := range tables {
		total += table.Rows()
	}
	if total == 0 {
		return nil, errors.New("there are no rows")
	}
	for _, table := range tables {
		numbers, err := table.Schema().Numbers(columns)
		if err != nil {
			return nil, err
		}
		seen += table.Rows()
		wanted := int(int64(seen) * int64(min(most, total)) / int64(total))
		var block *datasets.Table
		for index := 0; len(rows) < wanted; index++ {
			block, err = table.Block(block, index)
			if err != nil {
				return nil, err
			}
			block.Resize(min(block.Rows(), wanted-len(rows)))
			for values := block.Matrix(nil, numbers); len(values) > 0; values = values[len(columns):] {
				rows = append(rows, values[:len(columns)])
			}
		}
	}
	return rows, nil
}

func standardised(scaler scale.Scaler, rows [][]float32) simd.Matrix {
	m := simd.NewMatrix(len(rows), simd.Pad(len(scaler.Mean)))
	for i, row := range rows {
		scale.Apply(scaler, m.Row(i), row)
	}
	return m
}

// linear returns the least-squares estimates of each target.
func (f fit) linear() ([][]float64, error) {
	const ridge = 1e-4 // features may be constant, or copies of each other
	normal := mat.NewSymDense(f.inputs, nil)
	normal.CopySym(f.correlation)
	for i := range f.inputs {
		normal.SetSym(i, i, normal.At(i, i)+ridge)
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(normal) {
		return nil, errors.New("the linear baseline cannot be solved")
	}
	var estimates [][]float64
	for target := f.inputs; target < f.correlation.SymmetricDim(); target++ {
		var weights mat.VecDense
		err := cholesky.SolveVecTo(&weights, mat.NewVecDense(f.inputs, mat.Col(nil, target, f.correlation)[:f.inputs]))
		if err != nil {
			return nil, err
		}
		values := make([]float64, f.test.Rows)
		for i := range values {
			row := f.test.Row(i)
			for j, weight := range weights.RawVector().Data {
				values[i] += weight * float64(row[j])
			}
		}
		estimates = append(estimates, values)
	}
	return estimates, nil
}
