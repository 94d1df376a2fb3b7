package estimator

import (
	"context"
	"math"
	"slices"

	"github.com/scanemg/scanemg/internal/scale"
	"github.com/scanemg/scanemg/model"
)

// A spread picks some of a corpus's rows, evenly from first to last, so that it is fair to a sorted table.
type spread struct{ picks, rows int }

// before returns how many of the rows before this one are picked.
func (s spread) before(row int) int { return int(int64(row) * int64(s.picks) / int64(s.rows)) }

func (s spread) has(row int) bool { return s.before(row+1) > s.before(row) }

// sampleRows is how many training rows the inputs' mean and covariance are taken from.
const sampleRows = 20_000

// A survey is what one pass over the rows finds. A row has the features, the known quantities, and the targets.
type survey struct {
	heldOut, sample [][]float32
	targets         scale.Scaler
	ranges          []model.Range // of the known quantities and the targets
	peaks           model.Range
	sketch          sketch
}

func (c *corpus) survey(
	ctx context.Context, columns []string, features int, logs logarithms, held spread, progress func(string, int, int),
) (*survey, error) {
	inputs := len(columns) - len(logs)
	empty := model.Range{Low: math.Inf(1), High: math.Inf(-1)}
	s := &survey{ranges: slices.Repeat([]model.Range{empty}, len(columns)-features), peaks: empty}
	training := c.rows - held.picks
	sampled, amplitudes := spread{min(sampleRows, training), training}, amplitudeColumns(columns)
	var moments scale.Moments[float32]
	var targets []float32

	check := func(_ int, rows *blockRows) error { return rows.checkFinite(columns) }
	err := c.read(ctx, c.blocks, columns, check, func(_ int, rows *blockRows) error {
		for i := range rows.rows {
			row, number := rows.row(i), rows.first+i
			for j, value := range row[features:] {
				widen(&s.ranges[j], float64(value))
			}
			widen(&s.peaks, peakOf(row, amplitudes))
			s.sketch.add(row[:features])
			if held.has(number) {
				s.heldOut = append(s.heldOut, slices.Clone(row))
				continue
			}
			targets = logs.apply(targets[:0], row[inputs:])
			moments.Add(targets)
			if sampled.has(number - held.before(number)) {
				s.sample = append(s.sample, slices.Clone(row))
			}
		}
		progress("reading", rows.first+rows.rows, c.rows)
		return nil
	})
	s.targets = moments.Scaler()
	return s, err
}

func widen(r *model.Range, value float64) { r.Low, r.High = min(r.Low, value), max(r.High, value) }

// amplitudeColumns finds the two features that give a scan's extremes in µV.
func amplitudeColumns(columns []string) (found []int) {
	for i, name := range columns {
		if name == "max_amplitude" || name == "min_amplitude" {
			found = append(found, i)
		}
	}
	return found
}

// peakOf returns the largest absolute potential of a row's scan, in µV, or 0 if the row does not tell.
func peakOf(row []float32, amplitudes []int) (peak float64) {
	for _, column := range amplitudes {
		peak = max(peak, math.Abs(float64(row[column])))
	}
	return peak
}
