package estimator

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/network"
	"github.com/scanemg/scanemg/internal/scale"
)

func TestEstimatesAndIntervalsMatchTheExactPosterior(t *testing.T) {
	for name, budget := range map[string]int{"in memory": memoryBudget, "in windows": 400_000} {
		e := must(train(t.Context(), Options{Hidden: []int{32, 32}, Epochs: 12, Validation: 0.25},
			toyShards(40, 1000), budget))
		test := toy(2, 0, 4000)
		outcomes := must(e.Evaluate(t.Context(), test.Reader())).Outcomes
		for target, exact := range []func(centre, deviation float64) Estimate{
			func(c, d float64) Estimate { return Estimate{2 * c, 2*c - 1.645*d, 2*c + 1.645*d} },
			func(c, _ float64) Estimate { return Estimate{c + 1, c - math.Log(0.95), c - math.Log(0.05)} },
		} {
			o := outcomes[target]
			var miss Estimate // mean, as a share of the exact interval's width
			for i := range test.Rows() {
				want := exact(test.Number(i, 3), math.Exp(test.Number(i, 4)))
				share := 1 / (want.High - want.Low) / float64(test.Rows())
				miss.Value += share * math.Abs(o.Value[i]-want.Value)
				miss.Low += share * math.Abs(o.Low[i]-want.Low)
				miss.High += share * math.Abs(o.High[i]-want.High)
			}
			coverage := o.Scores().Coverage
			if miss.Value > 0.02 || max(miss.Low, miss.High) > 0.04 || !(math.Abs(coverage-Level) <= 0.025) {
				t.Errorf("%s: %s misses by %+.3v of the width, with coverage %.3f", name, o.Name, miss, coverage)
			}
		}
	}
}

func TestTheModelDependsOnNeitherWorkersNorShards(t *testing.T) {
	// The network is large enough for a step to be shared out.
	model := func(workers, budget int, tables ...*datasets.Reader) []byte {
		return stored(
			must(train(t.Context(), Options{Hidden: []int{200, 200}, Epochs: 2, Workers: workers}, tables, budget)))
	}
	shards := toyShards(6, 400)
	whole := model(1, memoryBudget, toy(1, 0, 2400).Reader())
	windowed := model(1, 30_000, shards...)
	slices.Reverse(shards)
	if !bytes.Equal(whole, model(3, memoryBudget, shards...)) {
		t.Error("shards in reverse on three workers give another model than one table on one")
	}
	if !bytes.Equal(windowed, model(3, 30_000, shards...)) {
		t.Error("training in windows depends on the workers")
	}
}

func TestWindowsGiveEachTrainingRowOnceInEachEpoch(t *testing.T) {
	const rows, budget = 3000, 20_000
	data := must(newCorpus(toyShards(30, rows/30), 2))
	columns, held := []string{"centre", "unit"}, spread{290, rows}
	found := must(data.survey(t.Context(), columns, 1, logarithms{false}, held, func(string, int, int) {}))
	s := &source{
		logs:    logarithms{false},
		corpus:  data,
		columns: columns,
		held:    held,
		encoder: fitEncoder(found.sample, columns[:1]),
		targets: scale.Scaler{Mean: []float64{0}, Deviation: []float64{1}},
		budget:  budget,
	}
	var firsts []float32
	for epoch := range 3 {
		var seen []float32
		must(0, s.Pass(t.Context(), epoch, func(w network.Examples) error {
			for i := range w.Len() {
				seen = append(seen, w.Example(i, make([]float32, 1, 64))[0])
			}
			return nil
		}))
		firsts = append(firsts, seen[0])
		for _, row := range found.heldOut {
			seen = append(seen, row[1])
		}
		slices.Sort(seen)
		if len(found.heldOut) != held.picks || len(seen) != rows || len(slices.Compact(seen)) != rows {
			t.Fatalf("epoch %d: %d rows were trained on or held out, want each of %d once", epoch, len(seen), rows)
		}
	}
	if len(slices.Compact(firsts)) == 1 {
		t.Error("each epoch starts with the same block")
	}
	if size := 2 * len(s.window.inputs); size > budget {
		t.Errorf("the window takes %d bytes, past its budget of %d", size, budget)
	}
}

func TestAKnownQuantityIsAnInput(t *testing.T) {
	hidden := func(seed uint64) *datasets.Reader { // no feature tells z0 any more, but dz does
		table := toy(seed, 0, 2000)
		clear(table.Float32s(3))
		return table.Reader()
	}
	r2 := func(known ...string) float64 {
		e := must(Train(t.Context(), Options{Known: known, Hidden: []int{16}, Epochs: 10}, hidden(1)))
		return must(e.Evaluate(t.Context(), hidden(2))).Outcomes[0].Scores().R2
	}
	if without, with := r2(), r2("dz"); without > 0.02 || with < 0.5 {
		t.Errorf("R² is %.2f, and %.2f with dz known", without, with)
	}
}

func TestTrainingNamesWhatIsWrong(t *testing.T) {
	changed := func(change func(*datasets.Table)) []*datasets.Reader {
		table := toy(1, 0, 200)
		change(table)
		return []*datasets.Reader{table.Reader()}
	}
	sound := toyShards(1, 200)
	for want, c := range map[string]struct {
		options Options
		tables  []*datasets.Reader
	}{
		"no table":                   {},
		"at least 100 units, not 99": {tables: toyShards(1, 99)},
		"both hold unit 150":         {tables: append(toyShards(1, 200), toy(1, 150, 300).Reader())},
		"row 18, column spread": {
			tables: changed(func(t *datasets.Table) { t.Float32s(4)[17] = float32(math.Inf(1)) }),
		},
		"dz is 0 in every row": {tables: changed(func(t *datasets.Table) { clear(t.Float32s(2)) })},
		"does not mark its columns": {
			tables: changed(func(t *datasets.Table) { t.Columns[1].Role, t.Columns[2].Role = "", "" }),
		},
		`unknown parameter "zo"`: {Options{Targets: []string{"zo"}}, sound},
		"z0 is named twice":      {Options{Targets: []string{"z0"}, Known: []string{"z0"}}, sound},
		"nothing to estimate":    {Options{Known: []string{"z0", "dz"}}, sound},
		"units, not 0":           {Options{Hidden: []int{8, 0}}, sound},
		"epochs must be":         {Options{Epochs: -1}, sound},
		"between 0 and 1":        {Options{Validation: math.NaN()}, sound},
		"holds out 198 of 200":   {Options{Validation: 0.99}, sound},
	} {
		_, err := Train(t.Context(), c.options, c.tables...)
		wantError(t, err, want)
	}
}

func TestTrainingStopsWhenCancelled(t *testing.T) {
	for _, at := range []string{"reading", "training"} {
		ctx, cancel := context.WithCancel(t.Context())
		progress := func(stage string, _, _ int) {
			if stage == at {
				cancel()
			}
		}
		_, err := Train(ctx, Options{Epochs: maxEpochs, Progress: progress}, toyShards(20, 20)...)
		if !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled while %s: %v", at, err)
		}
		cancel()
	}
}
