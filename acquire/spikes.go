package acquire

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A spikeBand is a channel without its drift and its fastest noise: a short moving mean less a long one, which delays
// nothing. It is worked out where it is wanted, so that a long recording is never copied.
type spikeBand struct {
	x           []float64
	rate        float64
	short, long int // the reach of each mean, in samples
	sums, raw   []float64
	missing     []int32
}

// newSpikeBand returns, of a few bands, the one in which a channel's spikes stand out most, and the noise in it.
func newSpikeBand(x []float64, rate float64) (best *spikeBand, noise float64) {
	bestRatio := -1.0
	for _, reach := range [][2]float64{{0.05, 0.6}, {0.12, 1.5}, {0.3, 4}} { // ms
		b := &spikeBand{x: x, rate: rate, short: int(reach[0] * rate / 1000)}
		b.long = max(b.samples(reach[1]), b.short+2)
		if peak, sigma := b.levels(); peak/sigma > bestRatio || best == nil {
			best, noise, bestRatio = b, sigma, peak/sigma
		}
	}
	return best, noise
}

// samples returns the number of samples in a time in ms.
func (b *spikeBand) samples(ms float64) int { return int(math.Round(ms * b.rate / 1000)) }

// levels returns the usual peak of a quarter of a second, and the deviation of the noise.
func (b *spikeBand) levels() (peak, noise float64) {
	const stretches, valuesEach = 40, 200
	length := min(max(b.samples(250), 1), len(b.x))
	var peaks, sizes, values []float64
	for first := 0; first+length <= len(b.x); first += max(length, len(b.x)/stretches) {
		values = b.filter(values, first, length)
		top := max(slices.Max(values), -slices.Min(values))
		if top == 0 {
			continue // a dead stretch says nothing of the rest
		}
		peaks = append(peaks, top)
		for i := 0; i < length; i += length/valuesEach + 1 {
			sizes = append(sizes, math.Abs(values[i]))
		}
	}
	const leastNoise = 1e-3 // of the peak
	peak = medianInPlace(peaks)
	return peak, max(medianInPlace(sizes)/medianDeviations, leastNoise*peak, math.SmallestNonzeroFloat32)
}

// filter returns n values from the sample first on. They are 0 beside a missing sample.
func (b *spikeBand) filter(dst []float64, first, n int) []float64 {
	total := n + 2*b.long
	b.sums, b.missing = slices.Grow(b.sums[:0], total+1)[:total+1], slices.Grow(b.missing[:0], total+1)[:total+1]
	sum, missing, offset := 0.0, int32(0), math.NaN()
	b.sums[0], b.missing[0] = 0, 0
	for i := range total {
		value := b.x[clamp(first-b.long+i, len(b.x))]
		if math.IsNaN(offset) {
			offset = value // so that a steady level gives exact zeros
		}
		if math.IsNaN(value - value) {
			missing++
		} else {
			sum += value - offset
		}
		b.sums[i+1], b.missing[i+1] = sum, missing
	}
	dst = slices.Grow(dst[:0], n)[:n]
	shortShare, longShare := 1/float64(2*b.short+1), 1/float64(2*b.long+1)
	for i := range dst {
		centre, end := i+b.long, i+2*b.long+1
		dst[i] = shortShare*(b.sums[centre+b.short+1]-b.sums[centre-b.short]) - longShare*(b.sums[end]-b.sums[i])
		if b.missing[end] != b.missing[i] {
			dst[i] = 0
		}
	}
	return dst
}

// cut returns n values from a place between samples on, by cubic interpolation.
func (b *spikeBand) cut(dst []float64, at float64, n int) []float64 {
	whole := math.Floor(at)
	t := at - whole
	b.raw = b.filter(b.raw, int(whole)-1, n+3)
	w0, w1, w2, w3 := -t*(t-1)*(t-2)/6, (t+1)*(t-1)*(t-2)/2, -(t+1)*t*(t-2)/2, (t+1)*t*(t-1)/6
	dst = dst[:0]
	for i := range n {
		dst = append(dst, w0*b.raw[i]+w1*b.raw[i+1]+w2*b.raw[i+2]+w3*b.raw[i+3])
	}
	return dst
}

// A spike is a peak that stands out from the noise.
type spike struct {
	at   float64 // samples
	size float64 // above 0, whichever way it points
}

// spikeReach is the time to either side, in ms, within which only the largest peak counts.
const spikeReach = 1.5

// spikes returns the peaks above a threshold, in order. Of very many it keeps the largest.
func (b *spikeBand) spikes(ctx context.Context, threshold float64) ([]spike, error) {
	const block, mostPerSecond = 1 << 14, 60
	var found []spike
	var values []float64
	reach := float64(b.samples(spikeReach))
	for first := 0; first < len(b.x); first += block {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		values = b.filter(values, first-1, min(block, len(b.x)-first)+2)
		for i := 1; i < len(values)-1; i++ {
			size := math.Abs(values[i])
			if size <= threshold || size <= math.Abs(values[i-1]) || size < math.Abs(values[i+1]) {
				continue
			}
			s := spike{float64(first+i-1) + vertex(values[i-1], values[i], values[i+1]), size}
			if last := len(found) - 1; last < 0 || s.at-found[last].at > reach {
				found = append(found, s)
			} else if s.size > found[last].size {
				found[last] = s
			}
		}
	}
	if most := int(mostPerSecond*float64(len(b.x))/b.rate) + 20; len(found) > most {
		least := largestFirst(found)[most].size
		found = slices.DeleteFunc(found, func(s spike) bool { return s.size < least })
	}
	return found, nil
}

func largestFirst(spikes []spike) []spike {
	return slices.SortedStableFunc(slices.Values(spikes), func(a, b spike) int { return cmp.Compare(b.size, a.size) })
}

// vertex returns the place of the extreme of the parabola through three values at −1, 0 and 1, kept within ±½.
func vertex(before, middle, after float64) float64 {
	curvature := before - 2*middle + after
	if curvature == 0 {
		return 0
	}
	return min(max((before-after)/(2*curvature), -0.5), 0.5)
}
