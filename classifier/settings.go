package classifier

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/scanemg/scanemg/internal/settings"
)

// Settings chooses each stage. Start from DefaultSettings.
type Settings struct {
	// Standardise brings each feature to mean 0 and deviation 1 on the training rows.
	Standardise bool       `json:"standardise"`
	Selection   Selection  `json:"selection"`
	Projection  Projection `json:"projection"`
	Rule        Rule       `json:"classifier"`
}

// Selection says which features are kept.
type Selection struct {
	// Method is "none", "relieff", "sbmlr", "kruskal-dunn" or "bhattacharyya".
	Method string `json:"method"`
	// Keep is the number of best features to keep. With 0 the method decides: ReliefF keeps those of
	// positive weight, SBMLR those that it uses, Kruskal-Dunn the significant ones, and Bhattacharyya the better half.
	Keep int `json:"keep"`
	// Neighbours is ReliefF's number of nearest rows in each class.
	Neighbours int `json:"neighbours"`
	// Alpha is the level of the Kruskal-Wallis and Dunn tests.
	Alpha float64 `json:"alpha"`
	// Pairs says whether Dunn's test must separate "all" pairs of classes, or "any".
	Pairs string `json:"pairs"`
}

// Projection says how the kept features are mapped to fewer dimensions.
type Projection struct {
	// Method is "none", "pca" or "ulda".
	Method string `json:"method"`
	// Variance is the share of the variance that PCA keeps.
	Variance float64 `json:"variance"`
	// Dimensions, unless 0, is the number to keep. ULDA has at most one less than there are classes.
	Dimensions int `json:"dimensions"`
}

// Rule chooses the classifier proper.
type Rule struct {
	// Method is "lda", "qda", "mahalanobis", "euclidean", "fisher", "logistic", "kernel-logistic" (on the rbf kernel),
	// "svm", "knn", "tree" or "network".
	Method string `json:"method"`
	// Balance makes the classes count equally, however many rows each has: through the priors of
	// lda and qda, and through weights in logistic, svm, knn and network.
	Balance bool `json:"balance"`

	// Covariance is "pooled" (over rows) or "averaged" (over classes), for lda.
	Covariance string `json:"covariance"`
	// Shrinkage applies to lda, qda, mahalanobis and fisher.
	Shrinkage Shrinkage `json:"shrinkage"`

	// C is the cost of errors against that of large weights, for svm and logistic.
	C float64 `json:"c"`
	// Blend adds that multiple of lda's log scores to those of logistic. The discriminant draws on
	// all rows and the regression on those near a boundary, so the two err in different places.
	Blend float64 `json:"blend"`
	// Kernel is "linear" (x·y), "polynomial" (Gamma·x·y + Offset)^Degree,
	// "rbf" exp(−Gamma·|x − y|²) or "sigmoid" tanh(Gamma·x·y + Offset).
	Kernel string `json:"kernel"`
	// Gamma is 0 for the reciprocal of the number of dimensions times the variance of all values.
	Gamma  float64 `json:"gamma"`
	Degree int     `json:"degree"`
	Offset float64 `json:"offset"`

	// Neighbours is the k of knn.
	Neighbours int `json:"neighbours"`
	// Depth is the most questions that a tree asks.
	Depth int `json:"depth"`
	// Hidden gives the widths of the network's hidden layers, and Epochs its passes over the rows.
	Hidden []int `json:"hidden"`
	Epochs int   `json:"epochs"`
}

// Shrinkage is the share, from 0 to 1, by which a covariance matrix is moved
// towards the multiple of the identity that has the same trace.
type Shrinkage float64

// AutoShrinkage takes the share from the data, by Ledoit and Wolf's formula. In a file it is "auto".
//
// See Ledoit and Wolf (2004), "A well-conditioned estimator for large-dimensional covariance matrices".
const AutoShrinkage Shrinkage = -1

// MarshalJSON implements json.Marshaler.
func (s Shrinkage) MarshalJSON() ([]byte, error) {
	if s == AutoShrinkage {
		return []byte(`"auto"`), nil
	}
	return json.Marshal(float64(s))
}

// UnmarshalJSON implements json.Unmarshaler.
func (s *Shrinkage) UnmarshalJSON(data []byte) error {
	if string(data) == `"auto"` {
		*s = AutoShrinkage
	} else if json.Unmarshal(data, (*float64)(s)) != nil || *s < 0 {
		return fmt.Errorf("found %.40s\ngive a share from 0 to 1, or \"auto\"", data)
	}
	return nil
}

// DefaultSettings returns a linear discriminant on standardised features, and the usual values for the other methods.
func DefaultSettings() Settings {
	return Settings{
		Standardise: true,
		Selection:   Selection{Method: none, Neighbours: 10, Alpha: 0.05, Pairs: "all"},
		Projection:  Projection{Method: none, Variance: 0.98},
		Rule: Rule{
			Method: "lda", Covariance: "pooled", C: 1, Kernel: "linear", Degree: 3,
			Neighbours: 5, Depth: 8, Hidden: []int{64}, Epochs: 60,
		},
	}
}

const none = "none"

// Validate reports a setting that is unknown or out of range.
func (s Settings) Validate() error {
	section := func(name string, faults ...error) error {
		if err := cmp.Or(faults...); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		return nil
	}
	r := s.Rule
	var shrinkage, widths error
	if r.Shrinkage != AutoShrinkage {
		shrinkage = settings.Within("shrinkage", float64(r.Shrinkage), 0, 1)
	}
	for _, width := range r.Hidden {
		widths = cmp.Or(widths, settings.Within("a hidden width", width, 1, 4096))
	}
	return cmp.Or(
		section("selection",
			settings.OneOf("method", s.Selection.Method, append(slices.Sorted(maps.Keys(selectors)), none)...),
			settings.Within("keep", s.Selection.Keep, 0, MaxFeatures),
			settings.Within("neighbours", s.Selection.Neighbours, 1, 1000),
			settings.Within("alpha", s.Selection.Alpha, 0, 1),
			settings.OneOf("pairs", s.Selection.Pairs, "all", "any")),
		section("projection",
			settings.OneOf("method", s.Projection.Method, "pca", "ulda", none),
			settings.Within("variance", s.Projection.Variance, 0.01, 1),
			settings.Within("dimensions", s.Projection.Dimensions, 0, MaxFeatures)),
		section("classifier",
			settings.OneOf("method", r.Method, slices.Sorted(maps.Keys(methods))...),
			settings.OneOf("covariance", r.Covariance, "pooled", "averaged"),
			shrinkage,
			settings.Within("c", r.C, 1e-6, 1e6),
			settings.Within("blend", r.Blend, 0, 1),
			settings.OneOf("kernel", r.Kernel, "linear", "polynomial", "rbf", "sigmoid"),
			settings.Within("gamma", r.Gamma, 0, 1e6),
			settings.Within("degree", r.Degree, 1, 10),
			settings.Within("offset", r.Offset, -1e6, 1e6),
			settings.Within("neighbours", r.Neighbours, 1, 1000),
			settings.Within("depth", r.Depth, 1, 64),
			settings.Within("the number of hidden layers", len(r.Hidden), 0, 8),
			widths,
			settings.Within("epochs", r.Epochs, 1, 100_000)))
}
