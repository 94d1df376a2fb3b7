package classifier

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/internal/random"
)

// blobs draws three classes that differ in the features 1 and 4 alone. Feature 0 is constant.
func blobs(seed uint64, rows, features int) (e Examples) {
	rng := random.Stream(seed, "blobs", 0)
	for j := range features {
		e.Features = append(e.Features, fmt.Sprint("f", j))
	}
	for i := range rows {
		row, class := make([]float32, features), i%3
		for j := 1; j < features; j++ {
			row[j] = float32(rng.NormFloat64())
		}
		row[1] += 3 * float32(class)
		row[4] = 1000 * (row[4] + 3*float32((class+1)%3))
		e.Rows, e.Labels = append(e.Rows, row), append(e.Labels, "abc"[class:class+1])
	}
	return e
}

func accuracy(m *Model, e Examples) (share float64) {
	for i, row := range e.Rows {
		if class := Best(m.Scores(row)); class != evaluate.Rejected && m.Classes[class] == e.Labels[i] {
			share += 1 / float64(len(e.Rows))
		}
	}
	return share
}

func stored(t *testing.T, m *Model) []byte {
	var file bytes.Buffer
	if err := m.Write(&file); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// variants holds every rule, and every other stage at least once.
func variants() map[string]func(*Settings) {
	all := map[string]func(*Settings){
		"rbf":  func(s *Settings) { s.Rule.Method, s.Rule.Kernel = "svm", "rbf" },
		"pca":  func(s *Settings) { s.Projection.Method = "pca" },
		"ulda": func(s *Settings) { s.Projection.Method = "ulda" },
	}
	for name := range methods {
		all[name] = func(s *Settings) { s.Rule.Method = name }
	}
	for name := range selectors {
		all[name] = func(s *Settings) { s.Selection.Method = name }
	}
	return all
}

func TestEveryModelLearnsAndSurvivesStorage(t *testing.T) {
	train, test := blobs(1, 150, 6), blobs(2, 150, 6)
	for name, change := range variants() {
		m := mustFit(t, train, change)
		if got := accuracy(m, test); got < 0.9 {
			t.Errorf("%s: accuracy %.2f", name, got)
		}
		loaded, err := Read(bytes.NewReader(stored(t, m)))
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for _, row := range test.Rows {
			expect(t, name+" after loading", loaded.Scores(row), m.Scores(row), 0)
		}
		again, err := Fit(t.Context(), train, m.Settings, Options{Seed: 1, Workers: 3})
		if err != nil || !bytes.Equal(stored(t, again), stored(t, m)) {
			t.Errorf("%s: the model depends on the workers (%v)", name, err)
		}
	}
}

func TestDegenerateDataGivesFiniteScores(t *testing.T) {
	wide, repeated := blobs(1, 4, 20), blobs(1, 30, 6) // the first has classes of one row
	for _, row := range repeated.Rows {
		row[2], row[3] = row[1], row[1]
	}
	for name, change := range variants() {
		for _, examples := range []Examples{wide, repeated} {
			m := mustFit(t, examples, change)
			for _, row := range [][]float32{
				examples.Rows[0], slices.Repeat([]float32{math.MaxFloat32}, len(examples.Features)),
			} {
				if sum := floats.Sum(m.Scores(row)); sum != 0 && !(math.Abs(sum-1) < 1e-9) {
					t.Errorf("%s: scores add up to %g", name, sum)
				}
			}
		}
	}
}

func TestSelectionFindsTheFeaturesThatMatter(t *testing.T) {
	examples := blobs(3, 150, 30)
	for _, name := range slices.Sorted(maps.Keys(selectors)) {
		m := mustFit(t, examples, func(s *Settings) { s.Selection.Method, s.Selection.Keep = name, 2 })
		if !slices.Equal(m.Selected, []int{1, 4}) {
			t.Errorf("%s keeps %v", name, m.Selected)
		}
		m = mustFit(t, examples, func(s *Settings) { s.Selection.Method = name })
		if !slices.Contains(m.Selected, 1) || !slices.Contains(m.Selected, 4) || len(m.Selected) > 20 {
			t.Errorf("%s keeps %v by itself", name, m.Selected)
		}
	}
}

func TestMeritsInClosedForm(t *testing.T) {
	s := newSample([]int{0, 0, 1, 1}, 2, 1)
	s.x.SetCol(0, []float64{0, 2, 6, 10})
	merits, _ := bhattacharyya(t.Context(), s, Selection{}, Options{})
	expect(t, "Bhattacharyya", merits, []float64{49.0/20 + math.Log(5.0/4)/2}, 1e-6)
	// Nearest misses lie 6, 4, 4 and 8 away and nearest hits 2, 2, 4 and 4, in a range of 10.
	merits, _ = reliefF(t.Context(), s, Selection{Neighbours: 1}, Options{})
	expect(t, "ReliefF", merits, []float64{(22.0 - 12) / 40}, 1e-12)
}

func TestFisherRejectsWhereNoClassWinsEveryPair(t *testing.T) {
	rule := &fisher{affine{[]float64{0, 0, 0}, []float64{1, -1, 1}}, classPairs(3)} // a beats b, c beats a, b beats c
	scores := make([]float64, 3)
	rule.score(scores, []float64{0})
	if Best(scores) != evaluate.Rejected {
		t.Errorf("scores %v", scores)
	}
}

func TestFitRefuses(t *testing.T) {
	names := []string{"x"}
	for want, examples := range map[string]Examples{
		"two or more":           {names, [][]float32{{1}, {2}}, []string{"a", "a"}},
		"row 2: x is not a fin": {names, [][]float32{{1}, {float32(math.NaN())}}, []string{"a", "b"}},
		"row 2 has 2 values":    {names, [][]float32{{1}, {2, 3}}, []string{"a", "b"}},
		"constant":              {names, [][]float32{{1}, {1}}, []string{"a", "b"}},
	} {
		_, err := Fit(t.Context(), examples, DefaultSettings(), Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, method := range []string{"svm", "logistic", "network"} {
		settings := DefaultSettings()
		settings.Rule.Method = method
		if _, err := Fit(ctx, blobs(1, 30, 6), settings, Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s after cancelling: %v", method, err)
		}
	}
}

func BenchmarkFit(b *testing.B) {
	examples := blobs(1, 1500, 40)
	for name, change := range variants() {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				mustFit(b, examples, change)
			}
		})
	}
}
