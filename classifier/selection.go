package classifier

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/scanemg/scanemg/internal/random"
)

// A selector returns the merit of each column: the higher the better, and positive if the method would keep it.
type selector func(ctx context.Context, s sample, settings Selection, o Options) ([]float64, error)

var selectors = map[string]selector{
	"relieff":       reliefF,
	"sbmlr":         sbmlr,
	"kruskal-dunn":  kruskalDunn,
	"bhattacharyya": bhattacharyya,
}

// selectFeatures returns the columns to keep, in rising order. There is at least one.
func selectFeatures(ctx context.Context, s sample, settings Selection, o Options) ([]int, error) {
	merits, err := selectors[settings.Method](ctx, s, settings, o)
	if err != nil {
		return nil, err
	}
	keep := settings.Keep
	if keep == 0 {
		keep = floats.Count(func(merit float64) bool { return merit > 0 }, merits)
	}
	if settings.Keep == 0 && settings.Method == "bhattacharyya" { // a distance is always positive
		keep = (len(merits) + 1) / 2
	}
	columns := make([]int, len(merits))
	for i := range columns {
		columns[i] = i
	}
	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(merits[b], merits[a]) })
	columns = columns[:min(max(keep, 1), len(columns))]
	slices.Sort(columns)
	return columns, nil
}

// reliefProbes bounds the rows whose neighbours ReliefF looks for.
const reliefProbes = 500

// reliefF is Kononenko's weight: how much more a feature differs between a row and its nearest rows of
// other classes than between it and those of its own. Differences are shares of the feature's range.
//
// See Robnik-Šikonja and Kononenko (2003), "Theoretical and empirical analysis of ReliefF and RReliefF".
func reliefF(ctx context.Context, s sample, settings Selection, o Options) ([]float64, error) {
	x := mat.DenseCopyOf(s.x)
	column := make([]float64, len(s.labels))
	for j := range s.dimensions {
		mat.Col(column, j, x)
		floats.Scale(1/(floats.Max(column)-floats.Min(column)), column)
		x.SetCol(j, column)
	}
	probes := random.Stream(o.Seed, "relieff", 0).Perm(len(s.labels))
	probes = probes[:min(len(probes), reliefProbes)]
	merits, priors := make([]float64, s.dimensions), s.priors(false)
	for _, probe := range probes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		row, own := x.RawRowView(probe), s.labels[probe]
		near := slices.Repeat([]nearest{{limit: settings.Neighbours}}, len(priors))
		for i, class := range s.labels {
			if i != probe {
				near[class].offer(i, floats.Distance(row, x.RawRowView(i), 1))
			}
		}
		for class, prior := range priors {
			weight := prior / (1 - priors[own])
			if class == own {
				weight = -1
			}
			for _, i := range near[class].items {
				for j, value := range x.RawRowView(i) {
					merits[j] += weight * math.Abs(value-row[j]) / float64(len(near[class].items)*len(probes))
				}
			}
		}
	}
	return merits, nil
}

// bhattacharyya takes each class as a Gaussian in one feature. The merit is −log of the mean, over pairs
// of classes, of their overlap exp(−distance): with two classes, the distance itself.
func bhattacharyya(_ context.Context, s sample, _ Selection, _ Options) ([]float64, error) {
	means, variances := s.means(), mat.NewDense(len(s.counts), s.dimensions, nil)
	for i, class := range s.labels {
		for j, value := range s.row(i) {
			offset := value - means.At(class, j)
			variances.RawRowView(class)[j] += offset * offset / float64(s.counts[class])
		}
	}
	pairs := classPairs(len(s.counts))
	merits, logOverlaps := make([]float64, s.dimensions), make([]float64, len(pairs))
	for j, overall := range s.variances() {
		for p, pair := range pairs {
			a, b := variances.At(pair[0], j)+1e-9*overall, variances.At(pair[1], j)+1e-9*overall
			gap := means.At(pair[0], j) - means.At(pair[1], j)
			logOverlaps[p] = -gap*gap/(4*(a+b)) - math.Log((a+b)/(2*math.Sqrt(a*b)))/2
		}
		merits[j] = math.Log(float64(len(pairs))) - floats.LogSumExp(logOverlaps)
	}
	return merits, nil
}
