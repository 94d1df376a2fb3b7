package potentials

import (
	"math"
	"slices"

	"github.com/scanemg/scanemg/internal/simd"
)

const (
	sweepReach = 0.025 // s on each side of a discharge
	mostSweeps = 150   // in a unit's median
)

// averagePotentials finds and measures each unit's wide-band potential, and sets the residual. Each unit
// in turn is averaged with the others' potentials taken out: twice by the mean, and then by the median.
func (d *Decomposition) averagePotentials() {
	centre := int(sweepReach * d.SamplingRate)
	length := simd.Pad(2 * centre)
	residual := traceOf(d.Signal, 2*length)
	potentials := make([][]float32, len(d.Units))
	for k := range potentials {
		potentials[k] = make([]float32, length)
	}
	for _, average := range []func([][]float32) []float32{meanOf, meanOf, medianOf} {
		for k := range d.Units {
			u := &d.Units[k]
			u.Centre = centre
			change := average(d.residualSweeps(residual, u, length, mostSweeps))
			addScaled(change, 1, potentials[k])
			level(change)
			addScaled(change, -1, potentials[k])
			addScaled(potentials[k], 1, change)
			d.subtract(residual, u, change, 1)
		}
	}
	for k := range d.Units {
		u := &d.Units[k]
		u.Potential = widened(nil, potentials[k])
		u.Measures = Measure(u.Potential, u.Centre, d.SamplingRate)
	}
	d.Residual = widened(d.Residual[:0], residual.samples())
}

// drop removes some units, and returns their potentials to the residual.
func (d *Decomposition) drop(unwanted func(Unit) bool) {
	if !slices.ContainsFunc(d.Units, unwanted) {
		return
	}
	residual := traceOf(d.Residual, 2*len(d.Units[0].Potential))
	for _, u := range d.Units {
		if unwanted(u) {
			d.subtract(residual, &u, traceOf(u.Potential, 0).samples(), -1)
		}
	}
	d.Units, d.Residual = slices.DeleteFunc(d.Units, unwanted), widened(d.Residual[:0], residual.samples())
}

// start returns the sample at which a unit's potential begins for a discharge.
func (d *Decomposition) start(u *Unit, time float64) float64 {
	return time*d.SamplingRate - float64(u.Centre)
}

// residualSweeps returns the residual round some of a unit's discharges, each less its mean.
func (d *Decomposition) residualSweeps(residual trace, u *Unit, length, limit int) (sweeps [][]float32) {
	for _, time := range thinned(u.Discharges, limit) {
		sweep := residual.read(make([]float32, length), d.start(u, time))
		offset := mean(sweep)
		for i := range sweep {
			sweep[i] -= offset
		}
		sweeps = append(sweeps, sweep)
	}
	return sweeps
}

func (d *Decomposition) subtract(residual trace, u *Unit, wave []float32, scale float32) {
	source, shifted := traceOf(wave, sincTaps), make([]float32, len(wave))
	for _, time := range u.Discharges {
		start := d.start(u, time)
		first := math.Ceil(start)
		addScaled(residual.stretch(int(first), len(wave)), -scale, source.read(shifted, first-start))
	}
}

// Sweeps returns up to limit single discharges of the unit with an index in Units, evenly spread, with
// the other units taken out. They are laid out like its Potential.
func (d *Decomposition) Sweeps(index, limit int) (sweeps [][]float64) {
	u := &d.Units[index]
	residual := traceOf(d.Residual, 2*len(u.Potential))
	for _, rest := range d.residualSweeps(residual, u, len(u.Potential), limit) {
		sweep := widened(nil, rest)
		for i, value := range u.Potential {
			sweep[i] += value
		}
		sweeps = append(sweeps, sweep)
	}
	return sweeps
}

// level subtracts the baseline of a potential: the line through the means of its first and last eighth.
func level(potential []float32) {
	rim := len(potential) / 8
	first, last := mean(potential[:rim]), mean(potential[len(potential)-rim:])
	for i := range potential {
		potential[i] -= first + (last-first)*float32(i-rim/2)/float32(len(potential)-rim)
	}
}

func mean(x []float32) (sum float32) {
	for _, value := range x {
		sum += value
	}
	return sum / float32(len(x))
}

func meanOf(sweeps [][]float32) []float32 {
	sum := make([]float32, len(sweeps[0]))
	for _, sweep := range sweeps {
		addScaled(sum, 1/float32(len(sweeps)), sweep)
	}
	return sum
}

func widened(dst []float64, x []float32) []float64 {
	for _, value := range x {
		dst = append(dst, float64(value))
	}
	return dst
}
