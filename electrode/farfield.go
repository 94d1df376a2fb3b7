package electrode

import "github.com/scanemg/scanemg/internal/simd"

// seriesCount is the number of time series that hold the far field: the factors of 1, y and y².
const seriesCount = 3

// farField is the scratch space of setFarField.
type farField struct{ sampled, series []float32 }

// setFarField sets the job's rows to the sum of all waves while they are far.
//
// There the field is taken as linear in r² about the middle of its range. Its
// mean over a surface then needs only the mean r², which is quadratic in y.
func (s *Solver) setFarField(j job) {
	n, anisotropy := j.intervals(), s.setup.Tissue.K
	// The columns past n are only there for the taps to read.
	sampled := zeroed(&s.far.sampled, coarsePoints*seriesCount, n+simd.Lanes)
	var ofPoint [coarsePoints]simd.Matrix
	for q := range ofPoint {
		ofPoint[q] = sampled.RowRange(q*seriesCount, (q+1)*seriesCount)
	}
	for i := range s.sources {
		src := &s.sources[i]
		x, y := src.x-src.surface.x.middle(), src.y-src.surface.y.middle()
		slope := -src.gain * anisotropy / 8 // with f = 2/R, df/d(r²) is −K·f³/8
		cubic := [seriesCount]float32{
			float32(slope * (x*x + y*y + src.surface.variance - src.r2.middle())),
			float32(slope * -2 * y), float32(slope),
		}
		for _, w := range src.waves {
			for _, stretch := range [2][2]int{{0, w.first}, {w.end, n}} {
				if stretch[0] == stretch[1] {
					continue
				}
				for q, point := range s.membrane.coarse {
					shifted := w.From(stretch[0])
					shifted.Start += shifted.Step * float32(point.share)
					series := ofPoint[q].ColRange(stretch[0], stretch[1])
					simd.AddWaveSeries(series, float32(anisotropy*src.r2.middle()), shifted, float32(src.gain), cubic)
				}
			}
		}
	}

	// The taps are a product with a matrix whose rows overlap, each one column on.
	series := zeroed(&s.far.series, seriesCount, n)
	for q, point := range s.membrane.coarse {
		var taps [simd.Taps]float32
		for tap, weight := range point.weights {
			taps[lead-tap] = float32(weight)
		}
		for k := range seriesCount {
			simd.MulAdd(series.RowRange(k, k+1),
				simd.Matrix{Rows: 1, Cols: simd.Taps, Data: taps[:]}.N(),
				simd.Matrix{Rows: simd.Taps, Cols: n, Stride: 1, Data: ofPoint[q].Row(k)})
		}
	}
	simd.Mul(j.rows, series.ColRange(0, j.rows.Rows).T(), j.tile.powers)
}
