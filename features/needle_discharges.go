package features

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/profile"
)

// Times are in ms.
const (
	leastPeak     = 20  // µV
	peakProminent = 3   // times the mean of |x|, which is 2.4 deviations of Gaussian noise
	peakReach     = 5   // a peak is the highest |x| this far to each side
	spikeReach    = 2.5 // discharges are compared this far to each side of their peaks
	shapeReach    = 12  // and averaged this far
	baselineRest  = 2
	baselineShare = 0.05 // of the amplitude

	averaged = 8 // discharges in a potential
	// nearby is how many discharges before and after one are searched for its like.
	// It keeps the time linear, and the result apart from the window's length.
	nearby = 100
	// leastVariability keeps the logarithm finite for discharges that repeat exactly.
	leastVariability = 0.01
)

// discharges finds the motor unit potentials of a signal, and owns the scratch space for measuring them.
type discharges struct {
	perMillisecond            float64 // samples
	apart, spike, reach, rest int     // samples

	x       []float64
	peaks   []int // samples, in order of time
	matches []dischargeMatch
	average []float64
	turns   []profile.Turn
}

type dischargeMatch struct {
	peak     int
	distance float64 // squared
}

func newDischarges(rate float64) *discharges {
	samples := func(ms float64) int { return int(math.Round(ms * rate / 1000)) }
	return &discharges{
		perMillisecond: rate / 1000,
		apart:          samples(peakReach),
		spike:          samples(spikeReach),
		reach:          samples(shapeReach),
		rest:           samples(baselineRest),
		average:        make([]float64, 2*samples(shapeReach)+1),
	}
}

func (d *discharges) find(x []float64) {
	d.x, d.peaks = x, d.peaks[:0]
	least := max(leastPeak, peakProminent*floats.Norm(x, 1)/float64(len(x)))
	for i := d.reach; i < len(x)-d.reach; i++ {
		height := math.Abs(x[i])
		if height < least || height <= math.Abs(x[i-1]) || height < math.Abs(x[i+1]) {
			continue
		}
		if height >= floats.Norm(d.around(i, d.apart), math.Inf(1)) {
			d.peaks = append(d.peaks, i)
			i += d.apart // a clipped potential has many equal peaks
		}
	}
}

func (d *discharges) around(peak, reach int) []float64 { return d.x[peak-reach : peak+reach+1] }

// alike returns the discharges most like one, itself first.
func (d *discharges) alike(discharge int) []dischargeMatch {
	own := d.around(d.peaks[discharge], d.spike)
	energy := floats.Dot(own, own)
	d.matches = d.matches[:0]
	for _, peak := range d.peaks[max(discharge-nearby, 0):min(discharge+nearby+1, len(d.peaks))] {
		other := d.around(peak, d.spike)
		// Turned over, a discharge is another unit's, and would cancel this one in the average.
		if other[d.spike]*own[d.spike] > 0 {
			d.matches = append(d.matches, dischargeMatch{
				peak, max(energy+floats.Dot(other, other)-2*floats.Dot(own, other), 0) / energy,
			})
		}
	}
	slices.SortFunc(d.matches, func(a, b dischargeMatch) int { return cmp.Compare(a.distance, b.distance) })
	return d.matches[:min(averaged, len(d.matches))]
}

// shape measures the potential of a discharge. Every value is positive.
func (d *discharges) shape(discharge int) (s potentialShape) {
	alike := d.alike(discharge)
	clear(d.average)
	for _, match := range alike {
		floats.AddScaled(d.average, 1/float64(len(alike)), d.around(match.peak, d.reach))
	}
	s[potentialVariability] = 1 // of a discharge with no like
	if closest := alike[1:min(4, len(alike))]; len(closest) > 0 {
		sum := 0.0
		for _, match := range closest {
			sum += match.distance
		}
		s[potentialVariability] = max(math.Sqrt(sum/float64(len(closest))), leastVariability)
	}

	core := d.average[d.reach-d.apart : d.reach+d.apart+1]
	amplitude := max(slices.Max(core), 0) - min(slices.Min(core), 0)
	baseline := baselineShare * amplitude
	first, last := d.end(-1, baseline), d.end(1, baseline)
	wave := d.average[max(first-1, 0):min(last+2, len(d.average))]

	var phases, side, steepest float64
	for i, value := range wave {
		if math.Abs(value) > baseline && value*side <= 0 {
			phases, side = phases+1, value
		}
		if i > 0 {
			steepest = max(steepest, math.Abs(value-wave[i-1]))
		}
	}
	d.turns = profile.Turns(d.turns, d.average, baseline)
	turns := 0
	for _, turn := range d.turns {
		if turn.Index >= first && turn.Index <= last {
			turns++
		}
	}

	s[potentialAmplitude] = amplitude
	s[potentialDuration] = float64(last-first+1) / d.perMillisecond
	s[potentialArea] = floats.Norm(d.average[first:last+1], 1) / d.perMillisecond
	s[potentialThickness] = s[potentialArea] / amplitude
	s[potentialPhases] = phases
	s[potentialTurns] = float64(max(turns, 1))
	s[potentialIrregularity] = floats.Distance(wave[1:], wave[:len(wave)-1], 1) / amplitude
	s[potentialRise] = amplitude / steepest / d.perMillisecond
	return s
}

// end goes from the average's peak in a direction, and returns the last sample off the baseline before a rest.
func (d *discharges) end(direction int, baseline float64) int {
	end := d.reach
	for i := end; i >= 0 && i < len(d.average) && (i-end)*direction <= d.rest; i += direction {
		if math.Abs(d.average[i]) > baseline {
			end = i
		}
	}
	return end
}
