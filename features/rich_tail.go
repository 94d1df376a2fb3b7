package features

import (
	"math"
	"slices"

	"github.com/scanemg/scanemg/internal/simd"
)

// When the waves die at the tendon, the whole corridor sees a faint bump. Its
// time tells the velocity. Its width parts the two causes of dispersion: a spread
// of velocities has grown on the way to the tendon, and a spread of end plates has not.
//
// Time is counted here in multiples u of the arrival time. Away from u = 1, the
// mean trace is c·d/du[−A(u)/(u−1)²], where A is the share of waves still alive.
// That is fitted for a grid of times and widths of a Gaussian fall in A.
const (
	tailBinWidth = 1.0 / 30
	leadingBins  = 9 // from u = 0.1, before the arrival; they help to fix c
	trailingBins = 48
	tailBins     = leadingBins + trailingBins
	tailTimes    = 32
	tailWidths   = 8
	tailSamples  = 12
)

func tailBinStart(bin int) float64 {
	if bin < leadingBins {
		return 0.1 + float64(bin)*tailBinWidth
	}
	return 1.6 + float64(bin-leadingBins)*tailBinWidth
}

func tailTime(i int) float64 { return 1.95 + 0.028*float64(i) }

var logNarrowestTail = math.Log(0.03)

// logTailWidth runs from log 0.03 to log 0.3.
func logTailWidth(j int) float64 { return logNarrowestTail + float64(j)*math.Ln10/(tailWidths-1) }

type tail struct {
	templates simd.Matrix // a row for each bin, and a column for each time and width
	norms     simd.Matrix // row n holds the templates' sums of squares over the first n+1 bins
	bins      simd.Matrix // a row
	products  simd.Matrix // a row
}

func newTail() tail {
	const count = tailTimes * tailWidths
	t := tail{
		simd.NewMatrix(tailBins, count), simd.NewMatrix(tailBins, count),
		simd.NewMatrix(1, tailBins), simd.NewMatrix(1, count),
	}
	for column := range count {
		time, width := tailTime(column/tailWidths), math.Exp(logTailWidth(column%tailWidths))
		integral := func(u float64) float64 {
			alive := math.Erfc((u-time)/width/math.Sqrt2) / 2
			// The arrivals spread about half as much, and the wave that leaves adds a little.
			return -alive * (math.Copysign(1+3*square(width/2/(u-1)), u-1)/square(u-1) + 1/square(u+1))
		}
		var norm float64
		for bin := range tailBins {
			value := (integral(tailBinStart(bin)+tailBinWidth) - integral(tailBinStart(bin))) / tailBinWidth
			norm += value * value
			t.templates.Row(bin)[column], t.norms.Row(bin)[column] = float32(value), float32(norm)
		}
	}
	return t
}

var tailFamily = richFamily{
	slices.Concat(
		[]Feature{
			{"tail_size", ""}, {"tail_clarity", ""}, {"tail_time", ""},
			{"tail_time_doubt", ""}, {"tail_width", ""}, {"tail_width_doubt", ""},
		},
		numbered("tail_width_chance_%d", "", tailWidths), numbered("tail_%d", "", tailSamples)),
	func(r *rich, out *row) {
		t, arrival := &r.tail, max(r.spectra.arrival, 0.5)
		end, seen := r.grid.Time(r.grid.Samples-1), 1
		clear(t.bins.Data)
		for bin := range tailBins {
			from := tailBinStart(bin)*arrival + 4*membraneTime
			if to := from + tailBinWidth*arrival; to <= end {
				t.bins.Data[bin], seen = float32(r.meanTrace(from, to)), bin+1
			}
		}
		simd.Mul(t.products, t.bins.N(), t.templates)
		norms := t.norms.Row(seen - 1)
		noise := r.meanNoise() / max(tailBinWidth*arrival/r.grid.Interval(), 1)

		// A fit's score is the sum of squares that it explains.
		var best, size float64
		scores := t.products.Data
		for i, product := range scores {
			c := max(float64(product/norms[i]), 0)
			scores[i] = float32(c) * product
			if float64(scores[i]) > best {
				best, size = float64(scores[i]), c
			}
		}
		// Real fibres are not a smooth Gaussian, so a strong tail must not make the fit too sure.
		const misfit = 0.15
		doubt := noise + square(misfit*size)
		var times, widths moments
		var chances [tailWidths]float64
		for i, score := range scores {
			if loss := (best - float64(score)) / (2 * doubt); loss < 12 {
				chance := math.Exp(-loss)
				times = times.with(tailTime(i/tailWidths), chance)
				widths = widths.with(logTailWidth(i%tailWidths), chance)
				chances[i%tailWidths] += chance
			}
		}
		scale := math.Sqrt(size*size + noise/float64(norms[0]))
		out.add(math.Log(scale)-r.spectra.level, math.Log(scale*scale/noise),
			times.mean(), times.deviation(), widths.mean(), widths.deviation())
		for _, chance := range chances {
			out.add(math.Sqrt(chance / widths.weight))
		}
		// The weight leaves out what is mostly noise.
		const each, skipped = 3, 6
		for bins := range slices.Chunk(t.bins.Data[leadingBins+skipped:][:each*tailSamples], each) {
			out.add(meanOf(bins) * size / (size*size + noise/each))
		}
	},
}
