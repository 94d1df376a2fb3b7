package profile

import (
	"math"
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
)

// hop is the number of samples from one frame of time to the next. A frame reaches that far to each side.
const hop = simd.Lanes

// frameCount returns the number of frames whose centres, from sample 0 on, enclose a scan.
func frameCount(samples int) int { return (samples+hop-1)/hop + 1 }

// energyStride returns the step between the samples that are enough to measure a potential's energy.
func energyStride(grid electrode.Grid) int {
	const rate = 5000 // Hz
	return min(1<<int(math.Log2(max(grid.Rate/rate, 1))), hop/2)
}

// A mask says how far each trace is spoiled in each frame of time. Its tables have a row for each frame.
type mask struct {
	grid electrode.Grid
	// stray is the mean square of the scan less its median along the corridor, and own that of the median, in µV².
	stray, own simd.Matrix
	// usual and high are the median and the upper quartile of stray; peak is the largest of own.
	usual, high, peak float32

	spare  simd.Matrix
	median []float32
	sorted []float32
}

func (m *mask) measure(scan *electrode.Scan) {
	grid := scan.Grid()
	if grid != m.grid {
		table := func() simd.Matrix { return simd.NewMatrix(frameCount(grid.Samples), grid.Positions) }
		*m = mask{grid: grid, stray: table(), own: table(), spare: table(), median: make([]float32, grid.Positions)}
	}
	clear(m.stray.Data)
	clear(m.own.Data)
	if grid.Positions < cleaningMedian {
		return
	}
	stride := energyStride(grid)
	for frame := range m.stray.Rows {
		first, end := frameSamples(frame, grid.Samples)
		share := 1 / float32((end-first+stride-1)/stride)
		stray, own := m.stray.Row(frame), m.own.Row(frame)
		for sample := first; sample < end; sample += stride {
			row := scan.Row(sample)
			// The ends share the nearest whole window: a mirror would give one spoiled trace two votes.
			last := len(row) - 1
			medianOfFive(m.median[2:last-1], row)
			m.median[0], m.median[1] = m.median[2], m.median[2]
			m.median[last], m.median[last-1] = m.median[last-2], m.median[last-2]
			for p, median := range m.median {
				off := row[p] - median
				stray[p] += share * off * off
				own[p] += share * median * median
			}
		}
	}

	// Another unit's potential lasts for milliseconds, also where it crosses the median.
	const reach = 1.5 // ms
	frames := max(int(reach/(hop*grid.Interval())+0.5), 1)
	blurRows(m.spare, m.stray, frames)
	m.stray, m.spare = m.spare, m.stray
	blurRows(m.spare, m.own, frames)
	m.own, m.spare = m.spare, m.own

	m.sorted = sortedSample(m.sorted, m.stray.Data)
	m.peak = slices.Max(m.own.Data)
	const leastNoise = 1e-8 // of the peak's energy, for a scan that has none
	m.usual = max(m.sorted[len(m.sorted)/2], leastNoise*m.peak, 1e-12)
	m.high = m.sorted[len(m.sorted)*3/4]
}

// frameSamples returns the samples that lie nearer to a frame than to any other, or else the last.
func frameSamples(frame, samples int) (first, end int) {
	return min(max(frame*hop-hop/2, 0), samples-1), min(frame*hop+hop/2, samples)
}

// showsOtherUnits reports whether, for much of the scan's time, some trace strays from those beside it by more than
// noise and jitter can explain. Those of the scanned unit that stray do so only while its spikes pass.
func (m *mask) showsOtherUnits() bool {
	const (
		overNoise  = 16     // times the upper quartile: 4.6 σ even if a frame holds one independent value
		leastShare = 0.0001 // of the peak's energy
		busyShare  = 0.3    // of the frames
	)
	least, busy := max(overNoise*m.high, leastShare*m.peak), 0
	for frame := range m.stray.Rows {
		own := m.own.Row(frame)
		for p, stray := range m.stray.Row(frame) {
			if stray > least+own[p] {
				busy++
				break
			}
		}
	}
	return float64(busy) > busyShare*float64(m.stray.Rows)
}

// weigh sets each trace's weight in each frame: near 1 where it is sound, and near 0 where it is spoiled.
// The median cuts the tops off the unit's own peaks, so a trace may stray further where the unit is large.
func (m *mask) weigh(weights simd.Matrix) {
	const (
		ownShare    = 0.08 * 0.08
		leastWeight = 1e-4 // keeps the fit well posed
	)
	for frame := range m.stray.Rows {
		row, own := weights.Row(frame), m.own.Row(frame)
		for p, stray := range m.stray.Row(frame) {
			allowed := m.usual + ownShare*own[p]
			row[p] = allowed/(allowed+stray) + leastWeight
		}
	}
}

// mirrored copies a row to dst with two more values at each end, where the corridor is mirrored.
func mirrored(dst, row []float32) []float32 {
	last := len(row) - 1
	dst = append(dst[:0], row[2], row[1])
	dst = append(dst, row...)
	return append(dst, row[last-1], row[last-2])
}

// medianOfFive sets dst[i] to the median of row[i:i+5].
// It compares the values as integers, which takes neither a branch nor a test for NaN.
func medianOfFive(dst, row []float32) {
	// flip maps the bits of a float to an integer of the same order, and back.
	flip := func(bits int32) int32 { return bits ^ int32(uint32(bits>>31)>>1) }
	key := func(value float32) int32 { return flip(int32(math.Float32bits(value))) }
	a, b, c, d := key(row[0]), key(row[1]), key(row[2]), key(row[3])
	for i, value := range row[4 : len(dst)+4] {
		e := key(value)
		// Neither the least nor the greatest of the first four can be the median.
		low, high := max(min(a, b), min(c, d)), min(max(a, b), max(c, d))
		median := max(min(low, high), min(max(low, high), e))
		dst[i] = math.Float32frombits(uint32(flip(median)))
		a, b, c, d = b, c, d, e
	}
}

// blurRows sets each row of dst to a mean of the rows of src within reach, with triangular weights.
func blurRows(dst, src simd.Matrix, reach int) {
	for i := range src.Rows {
		first, end := max(i-reach, 0), min(i+reach+1, src.Rows)
		weight := func(j int) float32 { return float32(reach + 1 - max(i-j, j-i)) }
		var total float32
		for j := first; j < end; j++ {
			total += weight(j)
		}
		sums := dst.Row(i)
		clear(sums)
		for j := first; j < end; j++ {
			simd.AddScaled(sums, weight(j)/total, src.Row(j))
		}
	}
}

// sortedSample returns, in order, some hundreds of values that are spread over a table: enough for its quartiles.
func sortedSample(dst, values []float32) []float32 {
	const (
		size   = 400
		golden = 0.6180339887498949 // its multiples fall on no row or column in particular
	)
	dst = dst[:0]
	for i := range size {
		_, place := math.Modf(float64(i) * golden)
		dst = append(dst, values[int(place*float64(len(values)))])
	}
	slices.Sort(dst)
	return dst
}
