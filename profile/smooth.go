package profile

import (
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
)

// The reach of each fit to either side, in positions.
const narrowReach, middleReach, wideReach = 2, 9, 36

// A finer fit counts by half where it differs from the next by this many times their usual difference, in energy.
const middleEvidence, narrowEvidence = 15, 120

// A smoother does masked least-squares smoothing: it replaces each value by that of a parabola, fitted along the
// corridor to the samples that other units have not spoiled.
//
// The method is from Corera et al., "A masked least-squares smoothing procedure for artifact reduction in
// scanning-EMG recordings", Med Biol Eng Comput 56, 2018. Two things differ here. The mask is graded, as distant
// units spoil every sample a little. And the fit's reach adapts: it is wide where the scan is flat, and narrow where a
// fibre lies close to the needle.
type smoother struct {
	grid electrode.Grid
	// These have a row for each position, in which the samples follow a margin of one hop.
	even, odd            simd.Matrix // the scan, faded in and out over the even and the odd frames
	narrow, middle, wide simd.Matrix
	fadeEven, fadeOdd    []float32

	weights simd.Matrix // a row for each frame
	// These have a row for each position, and a column for each frame.
	narrowGain, middleGain, energies simd.Matrix

	narrowFit, middleFit, wideFit localFit
	padded                        simd.Matrix // one hop of the scan
	sorted                        []float32
}

func (s *smoother) resize(grid electrode.Grid) {
	frames, rows := frameCount(grid.Samples), simd.Pad(grid.Positions)
	traces := func() simd.Matrix { return simd.NewMatrix(rows, (frames+1)*hop) }
	table := func() simd.Matrix { return simd.NewMatrix(grid.Positions, frames) }
	*s = smoother{
		grid: grid, even: traces(), odd: traces(), narrow: traces(), middle: traces(), wide: traces(),
		narrowGain: table(), middleGain: table(), energies: table(),
		weights:   simd.NewMatrix(frames, grid.Positions),
		padded:    simd.NewMatrix(hop, rows),
		narrowFit: newLocalFit(narrowReach, grid.Positions),
		middleFit: newLocalFit(middleReach, grid.Positions),
		wideFit:   newLocalFit(wideReach, grid.Positions),
	}
	s.fadeEven, s.fadeOdd = simd.Floats(s.even.Cols), simd.Floats(s.even.Cols)
	for i := range s.fadeEven {
		fromCentre := i%(2*hop) - hop
		s.fadeOdd[i] = float32(max(fromCentre, -fromCentre)) / hop
		s.fadeEven[i] = 1 - s.fadeOdd[i]
	}
	// The wide fit smooths the middle one, which other units no longer spoil.
	s.wideFit.solve(slices.Repeat([]float32{1}, grid.Positions))
}

func (s *smoother) smooth(dst, scan *electrode.Scan, mask *mask) {
	if scan.Grid() != s.grid {
		s.resize(scan.Grid())
	}
	mask.weigh(s.weights)
	s.load(scan)
	s.fitFrames(s.narrow, &s.narrowFit)
	s.fitFrames(s.middle, &s.middleFit)
	s.wideFit.apply(simd.Mul, s.wide, s.middle)
	s.judge(s.middleGain, s.middle, s.wide, middleEvidence, mask.usual, false)
	s.judge(s.narrowGain, s.narrow, s.middle, narrowEvidence, mask.usual, true)
	s.blend()
	s.store(dst)
}

// hopOf returns the samples of a scan from first on, up to a hop of them, with whole vectors of positions.
func (s *smoother) hopOf(scan *electrode.Scan, first int) simd.Matrix {
	return matrixOf(scan).RowRange(first, min(first+hop, s.grid.Samples)).ColRange(0, s.padded.Cols)
}

func copyRows(dst, src simd.Matrix) {
	for i := range min(dst.Rows, src.Rows) {
		copy(dst.Row(i), src.Row(i))
	}
}

// load fills even and odd.
func (s *smoother) load(scan *electrode.Scan) {
	for first := 0; first < s.grid.Samples; first += hop {
		rows := s.hopOf(scan, first)
		if rows.Rows < hop {
			copyRows(s.padded, rows)
			clear(s.padded.RowRange(rows.Rows, hop).Data)
			rows = s.padded
		}
		simd.Transpose(s.even.ColRange(first+hop, first+2*hop), rows)
	}
	for p := range s.grid.Positions {
		copy(s.odd.Row(p), s.even.Row(p))
		simd.Chain(s.even.Row(p), s.fadeEven)
		simd.Chain(s.odd.Row(p), s.fadeOdd)
	}
}

// store writes wide, which holds the blend, to a scan.
func (s *smoother) store(scan *electrode.Scan) {
	for first := 0; first < s.grid.Samples; first += hop {
		simd.Transpose(s.padded, s.wide.ColRange(first+hop, first+2*hop))
		copyRows(s.hopOf(scan, first), s.padded)
	}
}

// fitFrames fits each frame with its own weights, and adds them up. They overlap, so that the result has no seams.
func (s *smoother) fitFrames(dst simd.Matrix, fit *localFit) {
	clear(dst.Data)
	for frame := range s.weights.Rows {
		src := s.even
		if frame%2 == 1 {
			src = s.odd
		}
		first, end := frame*hop, (frame+2)*hop
		fit.solve(s.weights.Row(frame))
		fit.apply(simd.MulAdd, dst.ColRange(first, end), src.ColRange(first, end))
	}
}

// judge sets how far a finer fit is to be believed over a coarser one, from 0 to 1, by the energy of their difference.
// If strict, a spoiled trace gives less evidence, and the gain rises more steeply.
func (s *smoother) judge(gains, finer, coarser simd.Matrix, evidence, noise float32, strict bool) {
	stride := energyStride(s.grid)
	for p := range s.grid.Positions {
		fine, coarse := finer.Row(p)[hop:], coarser.Row(p)[hop:]
		energies := s.energies.Row(p)
		for frame := range energies {
			first, end := frameSamples(frame, s.grid.Samples)
			var sum float32
			for i := first; i < end; i += stride {
				sum += (fine[i] - coarse[i]) * (fine[i] - coarse[i])
			}
			if strict {
				sum *= s.weights.Data[frame*s.weights.Stride+p]
			}
			energies[frame] = sum
		}
	}
	const reach = 3 // positions
	blurRows(gains, s.energies, reach)
	s.sorted = sortedSample(s.sorted, gains.Data)
	const leastShare = 1e-3 // of the noise's energy
	half := evidence * max(s.sorted[len(s.sorted)/2], leastShare*noise)
	for i, energy := range gains.Data {
		odds := energy / half
		if strict {
			odds *= odds
		}
		gains.Data[i] = 1 - 1/(1+odds)
	}
}

// blend adds to the wide fit as much of the finer ones as their gains allow.
func (s *smoother) blend() {
	frames := s.weights.Rows
	for p := range s.grid.Positions {
		narrowGain, middleGain := s.narrowGain.Row(p), s.middleGain.Row(p)
		narrowRow, middleRow, wideRow := s.narrow.Row(p), s.middle.Row(p), s.wide.Row(p)
		for frame := range frames - 1 {
			first := (frame + 1) * hop
			narrow, middle := (*[hop]float32)(narrowRow[first:]), (*[hop]float32)(middleRow[first:])
			wide := (*[hop]float32)(wideRow[first:])
			n, nStep := narrowGain[frame], (narrowGain[frame+1]-narrowGain[frame])/hop
			m, mStep := middleGain[frame], (middleGain[frame+1]-middleGain[frame])/hop
			for i := range wide {
				wide[i] += m*(middle[i]-wide[i]) + n*(narrow[i]-middle[i])
				n, m = n+nStep, m+mStep
			}
		}
	}
}
