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
	// Each fit of the scan is cut into tiles of one hop, which stay in the cache. A tile has a row for each position.
	narrow, middle, wide []simd.Matrix
	// A tile of the scan fades out of one frame and into the next, so that the fits have no seams.
	leaving, entering, fadeOut, fadeIn simd.Matrix
	padded                             simd.Matrix // a hop of the scan's own rows

	narrowFit, middleFit, wideFit localFit
	weights                       simd.Matrix // a row for each frame
	// These have a row for each position, and a column for each frame.
	narrowGain, middleGain, energies simd.Matrix
	sorted                           []float32
}

func (s *smoother) resize(grid electrode.Grid) {
	frames, rows := frameCount(grid.Samples), simd.Pad(grid.Positions)
	tile := func() simd.Matrix { return simd.NewMatrix(rows, hop) }
	table := func() simd.Matrix { return simd.NewMatrix(grid.Positions, frames) }
	*s = smoother{
		grid: grid, leaving: tile(), entering: tile(), fadeOut: tile(),
		fadeIn: tile(), padded: simd.NewMatrix(hop, rows),
		narrowFit: newLocalFit(narrowReach, grid.Positions),
		middleFit: newLocalFit(middleReach, grid.Positions),
		wideFit:   newLocalFit(wideReach, grid.Positions),
		weights:   simd.NewMatrix(frames, grid.Positions), narrowGain: table(), middleGain: table(), energies: table(),
	}
	for range frames - 1 {
		s.narrow, s.middle, s.wide = append(s.narrow, tile()), append(s.middle, tile()), append(s.wide, tile())
	}
	for i := range s.fadeIn.Data {
		s.fadeIn.Data[i] = float32(i%hop) / hop
		s.fadeOut.Data[i] = 1 - s.fadeIn.Data[i]
	}
	// The wide fit smooths the middle one, which other units no longer spoil.
	s.wideFit.solve(slices.Repeat([]float32{1}, grid.Positions))
}

func (s *smoother) smooth(dst, scan *electrode.Scan, mask *mask) {
	if scan.Grid() != s.grid {
		s.resize(scan.Grid())
	}
	mask.weigh(s.weights)
	s.narrowFit.solve(s.weights.Row(0))
	s.middleFit.solve(s.weights.Row(0))
	for tile := range s.wide {
		s.load(scan, tile)
		s.crossFade(s.narrow[tile], &s.narrowFit, tile)
		s.crossFade(s.middle[tile], &s.middleFit, tile)
		s.wideFit.apply(simd.Mul, s.wide[tile], s.middle[tile])
	}
	s.judge(s.middleGain, s.middle, s.wide, middleEvidence, mask.usual, false)
	s.judge(s.narrowGain, s.narrow, s.middle, narrowEvidence, mask.usual, true)
	for tile := range s.wide {
		s.blend(tile)
		simd.Transpose(s.padded, s.wide[tile])
		copyRows(s.rowsOf(dst, tile), s.padded)
	}
}

// rowsOf returns the samples of a scan that a tile holds, with whole vectors of positions.
func (s *smoother) rowsOf(scan *electrode.Scan, tile int) simd.Matrix {
	return matrixOf(scan).RowRange(tile*hop, min((tile+1)*hop, s.grid.Samples)).ColRange(0, s.padded.Cols)
}

func copyRows(dst, src simd.Matrix) {
	for i := range min(dst.Rows, src.Rows) {
		copy(dst.Row(i), src.Row(i))
	}
}

// load fills leaving and entering.
func (s *smoother) load(scan *electrode.Scan, tile int) {
	rows := s.rowsOf(scan, tile)
	if rows.Rows < hop {
		clear(s.padded.Data)
		copyRows(s.padded, rows)
		rows = s.padded
	}
	simd.Transpose(s.leaving, rows)
	copy(s.entering.Data, s.leaving.Data)
	simd.Chain(s.leaving.Data, s.fadeOut.Data)
	simd.Chain(s.entering.Data, s.fadeIn.Data)
}

// crossFade fits the loaded tile. The fit has the weights of the frame that the tile leaves, and gets the next one's.
func (s *smoother) crossFade(dst simd.Matrix, fit *localFit, tile int) {
	fit.apply(simd.Mul, dst, s.leaving)
	fit.solve(s.weights.Row(tile + 1))
	fit.apply(simd.MulAdd, dst, s.entering)
}

// judge sets how far a finer fit is to be believed over a coarser one, from 0 to 1, by the energy of their difference.
// If strict, a spoiled trace gives less evidence, and the gain rises more steeply.
func (s *smoother) judge(gains simd.Matrix, finer, coarser []simd.Matrix, evidence, noise float32, strict bool) {
	clear(s.energies.Data)
	stride, frames := energyStride(s.grid), s.energies.Cols
	for frame := range frames {
		first, end := frameSamples(frame, s.grid.Samples)
		for sample := first; sample < end; sample += stride {
			fine, coarse := finer[sample/hop].Data[sample%hop:], coarser[sample/hop].Data[sample%hop:]
			energies := s.energies.Data[frame:]
			for p, weight := range s.weights.Row(frame) {
				off := fine[p*hop] - coarse[p*hop]
				if !strict {
					weight = 1
				}
				energies[p*frames] += weight * off * off
			}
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

// blend adds to a tile of the wide fit as much of the finer ones as their gains allow.
func (s *smoother) blend(tile int) {
	for p := range s.grid.Positions {
		narrowGain, middleGain := s.narrowGain.Row(p)[tile:], s.middleGain.Row(p)[tile:]
		n, nStep := narrowGain[0], (narrowGain[1]-narrowGain[0])/hop
		m, mStep := middleGain[0], (middleGain[1]-middleGain[0])/hop
		narrow, middle := (*[hop]float32)(s.narrow[tile].Row(p)), (*[hop]float32)(s.middle[tile].Row(p))
		wide := (*[hop]float32)(s.wide[tile].Row(p))
		for i := range wide {
			wide[i] += m*(middle[i]-wide[i]) + n*(narrow[i]-middle[i])
			n, m = n+nStep, m+mStep
		}
	}
}
