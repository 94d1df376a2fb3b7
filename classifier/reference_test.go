package classifier

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// A reference holds what scikit-learn and SciPy give for some probes, after learning from some rows.
type reference struct {
	Rows, Probes                        [][]float32
	Labels                              []string
	Scores, Margins                     map[string][][]float64
	PCA, Discriminants, Fisher, Kruskal [][]float64
	Centroid                            []int
	MannWhitney                         float64 `json:"mann_whitney"`
}

func readReference(t *testing.T) (r reference) {
	data, err := os.ReadFile("testdata/reference.json")
	if err == nil {
		err = json.Unmarshal(data, &r)
	}
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func (r reference) fit(t *testing.T, change func(*Settings)) *Model {
	return mustFit(t, Examples{[]string{"x", "y", "z"}, r.Rows, r.Labels}, func(s *Settings) {
		s.Standardise = false
		change(s)
	})
}

func mustFit(t testing.TB, examples Examples, change func(*Settings)) *Model {
	t.Helper()
	settings := DefaultSettings()
	change(&settings)
	m, err := Fit(t.Context(), examples, settings, Options{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func expect(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !(floats.Distance(got, want, math.Inf(1)) <= tolerance) {
		t.Errorf("%s: got %.6g, want %.6g", what, got, want)
	}
}

func TestScoresAgreeWithScikitLearn(t *testing.T) {
	ref := readReference(t)
	for name, change := range map[string]func(*Rule){
		"lda":               func(*Rule) {},
		"lda shrunk":        func(r *Rule) { r.Shrinkage = 0.3 },
		"lda auto":          func(r *Rule) { r.Shrinkage = AutoShrinkage },
		"lda averaged":      func(r *Rule) { r.Covariance, r.Balance = "averaged", true },
		"qda":               func(r *Rule) { r.Method = "qda" },
		"mahalanobis":       func(r *Rule) { r.Method = "mahalanobis" },
		"logistic":          func(r *Rule) { r.Method, r.C = "logistic", 0.7 },
		"logistic balanced": func(r *Rule) { r.Method, r.C, r.Balance = "logistic", 0.7, true },
		"knn":               func(r *Rule) { r.Method = "knn" },
		"tree":              func(r *Rule) { r.Method, r.Depth = "tree", 2 },
	} {
		m := ref.fit(t, func(s *Settings) { change(&s.Rule) })
		for i, probe := range ref.Probes {
			expect(t, name, m.Scores(probe), ref.Scores[name][i], 2e-5)
		}
	}
	m := ref.fit(t, func(s *Settings) { s.Rule.Method = "euclidean" })
	for i, probe := range ref.Probes {
		if got := Best(m.Scores(probe)); got != ref.Centroid[i] {
			t.Errorf("euclidean: probe %d is of class %d, want %d", i, got, ref.Centroid[i])
		}
	}
}

func TestMarginsAgreeWithScikitLearn(t *testing.T) {
	ref := readReference(t)
	for name, change := range map[string]func(*Rule){
		"linear":     func(*Rule) {},
		"balanced":   func(r *Rule) { r.Balance = true },
		"polynomial": func(r *Rule) { r.Kernel, r.Offset = "polynomial", 1 },
		"rbf":        func(r *Rule) { r.Kernel = "rbf" },
		"sigmoid":    func(r *Rule) { r.Kernel, r.Gamma = "sigmoid", 0.1 },
	} {
		m := ref.fit(t, func(s *Settings) { s.Rule.Method = "svm"; change(&s.Rule) })
		for i, probe := range ref.Probes {
			expect(t, name, m.rule.(*svm).margins(m.Project(probe)), ref.Margins[name][i], 5*smoTolerance)
		}
	}
	m, sides := ref.fit(t, func(s *Settings) { s.Rule.Method = "fisher" }), make([]float64, 3)
	for i, probe := range ref.Probes {
		m.rule.(*fisher).boundaries.apply(sides, m.Project(probe))
		expect(t, "fisher", sides, ref.Fisher[i], 1e-5)
	}
}

func project(m *Model, rows [][]float32) *mat.Dense {
	points := mat.NewDense(len(rows), m.dimensions(), nil)
	for i, row := range rows {
		points.SetRow(i, m.Project(row))
	}
	return points
}

func TestProjectionsAgreeWithScikitLearn(t *testing.T) {
	ref := readReference(t)
	pca := ref.fit(t, func(s *Settings) { s.Projection.Method, s.Projection.Variance = "pca", 0.9 })
	ulda := ref.fit(t, func(s *Settings) { s.Projection.Method = "ulda" })
	for m, want := range map[*Model][][]float64{pca: ref.PCA, ulda: ref.Discriminants} {
		if m.dimensions() != len(want[0]) {
			t.Fatalf("%s keeps %d dimensions, want %d", m.Settings.Projection.Method, m.dimensions(), len(want[0]))
		}
		points := project(m, ref.Probes)
		for axis := range want[0] {
			// An axis has no natural sign, and those of ULDA are LDA's on another scale.
			factor := want[0][axis] / points.At(0, axis)
			if m == pca {
				factor = math.Copysign(1, factor)
			}
			for i := range want {
				expect(t, m.Settings.Projection.Method,
					[]float64{factor * points.At(i, axis)}, want[i][axis:][:1], 1e-5)
			}
		}
	}
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, project(ulda, ref.Rows), nil)
	expect(t, "covariance after ULDA", []float64{covariance.At(0, 0), covariance.At(0, 1), covariance.At(1, 1)},
		[]float64{28.0 / 27, 0, 28.0 / 27}, 1e-9)
}

func TestRankTestsAgreeWithSciPy(t *testing.T) {
	ref := readReference(t)
	column := func(j, rows int) (values []float64, labels []int) {
		for i, row := range ref.Rows[:rows] {
			values, labels = append(values, float64(row[j])), append(labels, int(ref.Labels[i][0]-'a'))
		}
		return values, labels
	}
	for j, want := range ref.Kruskal {
		test := KruskalWallis(column(j, len(ref.Rows)))
		expect(t, "H and p", []float64{test.H, test.P}, want, 1e-6)
	}
	// With two classes, Dunn's test is Mann and Whitney's.
	expect(t, "Dunn", KruskalWallis(column(0, 21)).Pairs, []float64{ref.MannWhitney}, 1e-6)

	// Mean ranks of 2, 5 and 8 give z = 3/√5 between neighbours, and twice that between the ends.
	test := KruskalWallis([]float64{1, 2, 3, 4, 5, 6, 7, 8, 9}, []int{0, 0, 0, 1, 1, 1, 2, 2, 2})
	expect(t, "Dunn with Bonferroni", test.Pairs, []float64{3 * 0.1797125, 3 * 0.00729036, 3 * 0.1797125}, 1e-6)
	expect(t, "a constant", KruskalWallis([]float64{4, 4, 4}, []int{0, 1, 1}).Pairs, []float64{1}, 0)
}
