package experiments

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/digest"
	"github.com/scanemg/scanemg/internal/rank"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

const unitColumn = "unit"

// sampledRows is how many rows the user's own columns are compared with the parameters on.
const sampledRows = 2000

// A census is what one pass over some tables finds.
type census struct {
	features, own []string
	rows          int // of all the tables
	ranges        map[string]model.Range
	digests       []uint64
	sample        map[string][]float64 // of the parameters and the user's own columns
}

func newCensus(tables []*datasets.Reader, features, own []string) *census {
	return &census{
		features: features, own: own, rows: rowsOf(tables),
		ranges: map[string]model.Range{}, sample: map[string][]float64{},
	}
}

// evenly reports whether a row is one of so many that are picked from first to last.
func evenly(row, picks, rows int) bool {
	return int64(row+1)*int64(picks)/int64(rows) > int64(row)*int64(picks)/int64(rows)
}

// count reads a table. It returns a few of its rows, and whether its units are a whole run.
func (c *census) count(
	ctx context.Context, table *datasets.Reader, parameters []string,
) (probes []probe, dense bool, err error) {
	schema, names := table.Schema(), slices.Concat(c.features, parameters)
	columns, err := schema.Numbers(names)
	if err != nil {
		return nil, false, fmt.Errorf("%s: %w", nameOf(table), err)
	}
	unit, units, done := schema.Index(unitColumn), newUnitRun(), 0
	var values []float32
	for block, err := range table.All() {
		err = cmp.Or(err, ctx.Err())
		if err != nil {
			return nil, false, err
		}
		values = block.Matrix(values[:0], columns)
		for i := range block.Rows() {
			row, number := values[i*len(names):][:len(names)], math.NaN()
			if at := slices.IndexFunc(row[:len(c.features)], func(x float32) bool { return x-x != 0 }); at >= 0 {
				return nil, false, fmt.Errorf("%s: row %d, column %s: the value is missing, NaN or infinite\n"+
					"fill it in, or leave out the row or the column", nameOf(table), done+1, names[at])
			}
			if unit >= 0 {
				number = block.Number(i, unit)
			}
			units.add(number)
			c.add(names, row)
			if evenly(done, probedRows, table.Rows()) && number >= 0 && number <= maxUnits {
				probes = append(probes, newProbe(int(number), names, row))
			}
			done++
		}
	}
	return probes, units.whole(done), nil
}

func (c *census) add(names []string, row []float32) {
	features := len(c.features)
	for i, name := range names[features:] {
		if value := float64(row[features+i]); value-value == 0 {
			seen, ok := c.ranges[name]
			if !ok {
				seen = model.Range{Low: value, High: value}
			}
			c.ranges[name] = model.Range{Low: min(seen.Low, value), High: max(seen.High, value)}
		}
	}
	if len(c.own) > 0 && evenly(len(c.digests), sampledRows, c.rows) {
		for i, name := range names {
			if i >= features || slices.Contains(c.own, name) {
				c.sample[name] = append(c.sample[name], float64(row[i]))
			}
		}
	}
	c.digests = append(c.digests, digest.Row(row[:features]))
}

// A unitRun tells whether some numbers are each of those from the least to the greatest, in any order.
type unitRun struct{ least, greatest, sum float64 }

func newUnitRun() unitRun { return unitRun{least: math.Inf(1), greatest: math.Inf(-1)} }

func (u *unitRun) add(number float64) {
	u.least, u.greatest, u.sum = min(u.least, number), max(u.greatest, number), u.sum+number
}

func (u unitRun) length() float64 { return u.greatest - u.least + 1 }

// whole checks the sum too, as rows that were drawn with replacement can span just as many numbers.
func (u unitRun) whole(rows int) bool {
	return u.length() == float64(rows) && u.sum == (u.least+u.greatest)*float64(rows)/2
}

// slack is the share of its range by which the extreme of so many draws may well fall short of the range's end.
func slack(rows int) float64 { return max(0.02, 50/float64(max(rows, 1))) }

// fit returns a simulation with the ranges that the rows show, where they clearly differ from its own.
// An end that is about that of a model's training, on so many units, is taken to be the same.
func (c *census) fit(s Simulation, trained *Simulation, trainedOn int) Simulation {
	fitted := s
	if trained == nil {
		trained, trainedOn = &s, math.MaxInt
	}
	fit := func(name string, stated, models model.Range) model.Range {
		seen, ok := c.ranges[name]
		if !ok {
			return stated
		}
		seen = model.Range{Low: asTyped(seen.Low), High: asTyped(seen.High)}
		if seen.Low == seen.High && c.rows > 1 {
			return seen
		}
		end := func(seen, stated, models float64, width float64) float64 {
			switch {
			case math.Abs(seen-models) <= width*max(slack(c.rows), slack(trainedOn)):
				return models
			case math.Abs(seen-stated) <= width*slack(c.rows):
				return stated
			}
			return seen
		}
		width := stated.High - stated.Low
		return model.Range{Low: end(seen.Low, stated.Low, models.Low, width),
			High: end(seen.High, stated.High, models.High, width)}
	}
	for _, p := range model.Parameters() {
		fitted.Ranges[p] = fit(p.String(), s.Ranges[p], trained.Ranges[p])
	}
	for _, of := range s.Conditions.Given() {
		spread, _ := s.Conditions.Spread(of)
		if spread.None == 0 { // else its zeros hide the lower end
			models := trained.Conditions.SpreadIn(scene.Scene{Setup: trained.Setup}, of)
			fitted.Conditions.Set(of, scene.Spread{Range: fit(of.String(), spread.Range, models.Range)})
		}
	}
	if fitted.Validate() != nil {
		return s
	}
	return fitted
}

// asTyped returns the shortest decimal that a single-precision value stands for.
func asTyped(value float64) float64 {
	typed, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', -1, 32), 64) // it was just formatted
	return typed
}

// giveaways warns of the user's own columns that rank the units as a parameter does.
func (c *census) giveaways() (warnings []string) {
	const tooClose = 0.99
	for _, own := range c.own {
		for _, parameter := range slices.Sorted(maps.Keys(c.ranges)) {
			a, b := c.sample[own], c.sample[parameter]
			if len(a) == len(b) && math.Abs(rank.Correlation(a, b)) >= tooClose {
				warnings = append(warnings, fmt.Sprintf("the column %s alone gives %s away\n"+
					"if it was made from the true values, leave it out: the scores mean nothing with it", own,
					parameter))
				break
			}
		}
	}
	return warnings
}
