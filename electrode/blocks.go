package electrode

import (
	"math"

	"github.com/scanemg/scanemg/internal/simd"
)

// The smooth field takes time in blocks. While a wave is far away and neither starts nor stops,
// its rows follow the field's second derivative, and a few points stand for a whole block.
const (
	blockRows   = simd.Lanes - lead // as many as one vector of intervals completes
	blockPoints = 3
)

// blockPlaces are the Gauss points of a block, in rows from its first.
var blockPlaces = [blockPoints]float64{
	(blockRows*(1-math.Sqrt(0.6)) - 1) / 2, (blockRows - 1) / 2, (blockRows*(1+math.Sqrt(0.6)) - 1) / 2,
}

// blockSpread holds the weight of each of those points in each row.
var blockSpread = func() simd.Matrix {
	m := simd.NewMatrix(blockRows, blockPoints)
	for row := range blockRows {
		for i, own := range blockPlaces {
			weight := 1.0
			for j, other := range blockPlaces {
				if j != i {
					weight *= (float64(row) - other) / (own - other)
				}
			}
			m.Row(row)[i] = float32(weight)
		}
	}
	return m
}()

// A run is some rows, or some blocks, from first up to end.
type run struct{ first, end int }

func (r run) empty() bool { return r.first >= r.end }

// within returns the part of the run that lies in another.
func (r run) within(other run) run { return run{max(r.first, other.first), min(r.end, other.end)} }

// with returns the shortest run that holds both.
func (r run) with(other run) run {
	switch {
	case r.empty():
		return other
	case other.empty():
		return r
	}
	return run{min(r.first, other.first), max(r.end, other.end)}
}

// blocks returns those that hold some rows, none of which is negative.
func (r run) blocks() run {
	if r.empty() {
		return run{}
	}
	return run{r.first / blockRows, (r.end + blockRows - 1) / blockRows}
}

// rowsOf returns the rows, out of n, that feel the wave while it is between two distances from its end plate.
func (w wave) rowsOf(from, to float64, n int) run {
	row := func(travel float64) int {
		return int(math.Floor(min(max((travel-float64(w.Start))/float64(w.Step), -1), float64(n+lead))))
	}
	return run{row(from) - lead, row(to) + 1}.within(run{0, n})
}

// rowsWithin returns the rows, out of n, in which the wave moves within that distance along the fibre.
// The margin, also in mm, goes on past its start and its stop.
func (w wave) rowsWithin(distance, margin float64, n int) run {
	from, to := max(float64(w.Gap)-distance, 0), min(float64(w.Gap)+distance, float64(w.Reach))
	if distance <= 0 || from > to {
		return run{}
	}
	return w.rowsOf(from-margin, to+margin, n)
}

// blockDistance returns the distance in mm, anisotropy included, from which a block's points serve a wave.
// They leave out the field's fifth derivative, which falls with the sixth power of the distance.
func (s *Solver) blockDistance(w wave, allowed float64) float64 {
	const margin = 0.2
	block, spike := blockRows*float64(w.Step), float64(w.Step)*s.membrane.tau/s.membrane.step
	return max(math.Sqrt(block*math.Cbrt(margin*square(spike)/allowed)), block)
}

// addSmoothWave adds the blocks in which a wave starts, passes and stops to the smooth field, row by row.
// It marks the other blocks in which the wave moves, and returns all of them.
func (s *Solver) addSmoothWave(w wave, src *source, tiled run, nearDistance float64) (moving run) {
	n, reach := s.smooth.rows.Rows, float64(w.Reach)
	moving = w.rowsOf(0, reach, n).blocks()
	near := w.rowsWithin(nearDistance, 0, n).with(tiled).blocks().within(moving)
	s.markBlocks(w, moving)
	next := 0 // the first block that may still be taken
	for _, fine := range [...]run{w.rowsOf(0, 0, n).blocks(), near, w.rowsOf(reach, reach, n).blocks()} {
		fine.first = max(fine.first, next)
		if fine.empty() {
			continue
		}
		next = fine.end
		clear(s.smooth.shares[fine.first*blockPoints : fine.end*blockPoints])
		rows := run{fine.first * blockRows, min(fine.end*blockRows, n)}
		if fine.within(near).empty() {
			s.addDistantRows(w, rows)
		} else {
			s.addNearRows(w, src, rows, tiled)
		}
	}
	return moving
}

// markBlocks sets the gaps and the weights at the points of some blocks.
func (s *Solver) markBlocks(w wave, blocks run) {
	f, m := &s.smooth, s.membrane
	weight := float32(m.area/square(m.step)) * w.Step * w.Step
	// A row lies Taps intervals after its number, and follows the field as it was a little before.
	gap, step := w.Gap-w.Start-w.Step*float32(simd.Taps-m.lag/m.step), w.Step
	places := f.places[blocks.first*blockPoints : blocks.end*blockPoints]
	gaps, shares := f.gaps[blocks.first*blockPoints:][:len(places)], f.shares[blocks.first*blockPoints:][:len(places)]
	for i, place := range places {
		gaps[i], shares[i] = gap-step*place, weight
	}
}

// fineFields returns a wave's field at some nodes, with a column for each of some rows from column lead on.
func (s *Solver) fineFields(w *wave, r2 []float32, rows run) simd.Matrix {
	w.first, w.end = rows.first, rows.first+simd.Pad(rows.end-rows.first+lead)
	fields := zeroed(&s.near.fields, len(r2), w.end-w.first+simd.Lanes)
	simd.IntegrateWave(fields, r2, w.From(w.first), s.membrane.coarseRule(noWidth))
	return fields
}

// addDistantRows adds some rows in which a wave is far away, but starts or stops.
func (s *Solver) addDistantRows(w wave, rows run) {
	f := &s.smooth
	fields := s.fineFields(&w, s.distant.r2, rows).ColRange(lead, lead+rows.end-rows.first)
	simd.MulAdd(f.rows.RowRange(rows.first, rows.end), fields.T(), s.distant.weights)
}

// addNearRows adds some rows in which a wave passes, less what it leaves to the tiles.
func (s *Solver) addNearRows(w wave, src *source, rows, tiled run) {
	f := &s.smooth
	fields := s.fineFields(&w, s.near.r2, rows)
	s.sharpen(fields, w, src.digits, noWidth, float32(s.setup.Tissue.K*square(src.detail)), w.closest())
	add := func(part run, weights simd.Matrix) {
		part = part.within(rows)
		if !part.empty() && weights.Rows > 0 {
			columns := fields.ColRange(part.first-rows.first+lead, part.end-rows.first+lead)
			simd.MulAdd(f.rows.RowRange(part.first, part.end), columns.T(), weights)
		}
	}
	add(run{rows.first, tiled.first}, f.weights)
	add(tiled, f.cannulaWeights)
	add(run{tiled.end, rows.end}, f.weights)
}

// spreadBlocks adds what the blocks' points hold to the smooth field's rows.
func (f *smoothField) spreadBlocks() {
	for block := range f.points.Rows / blockPoints {
		rows := f.rows.RowRange(block*blockRows, min((block+1)*blockRows, f.rows.Rows))
		points := f.points.RowRange(block*blockPoints, (block+1)*blockPoints)
		simd.MulAdd(rows, blockSpread.RowRange(0, rows.Rows).N(), points)
	}
}
