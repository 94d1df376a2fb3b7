package potentials

import (
	"math"
	"slices"
)

// epochLength is the time, in ticks, for which a template is taken to be steady.
const epochLength = 2 * tickRate

func (s *search) epochs() int {
	return max((s.residual.len()*ticksPerSample+epochLength/2)/epochLength, 1)
}

func (s *search) epochOf(tick int) int { return min(tick/epochLength, s.epochs()-1) }

func (s *search) misfitAt(d discharge) float64 {
	return energy(core(s.residual.stretch(d.first(), templateLength)))
}

// putBack returns a train's discharges to the residual.
func (s *search) putBack(t *train) {
	for i, d := range t.discharges {
		if d.wave != nil {
			s.add(d, 1)
			t.discharges[i].wave = nil
		}
	}
}

// takeOut subtracts a train's templates from the residual.
func (s *search) takeOut(t *train) {
	var waves [ticksPerSample][]float32
	loaded := -1
	for i := range t.discharges {
		d := &t.discharges[i]
		if epoch := s.epochOf(d.tick); epoch != loaded {
			waves, loaded = phased(t.templateIn(epoch)), epoch
		}
		d.wave = waves[d.tick%ticksPerSample]
		s.add(*d, -1)
	}
}

// sweeps returns the residual round each discharge of a train.
func (s *search) sweeps(t *train) [][]float32 {
	sweeps, storage := make([][]float32, len(t.discharges)), make([]float32, len(t.discharges)*templateLength)
	for i, d := range t.discharges {
		sweeps[i] = s.residual.read(storage[i*templateLength:][:templateLength],
			float64(d.tick)/ticksPerSample-templateCentre)
	}
	return sweeps
}

// refit makes a train's template the mean of its sweeps, with the other trains taken out.
func (s *search) refit(t *train) {
	s.putBack(t)
	if len(t.discharges) == 0 {
		return
	}
	sweeps := s.sweeps(t)
	if t.template == nil {
		t.template = medianOf(thinned(sweeps, 15))
	}
	// A sweep counts for less the worse it fits, which keeps unresolved overlaps out.
	weights, difference := make([]float64, len(sweeps)), make([]float32, templateLength)
	for i, sweep := range sweeps {
		copy(difference, sweep)
		addScaled(difference, -1, t.templateIn(s.epochOf(t.discharges[i].tick)))
		weights[i] = energy(difference)
	}
	usual := quantile(slices.Clone(weights), 0.5) + 1e-20
	for i, misfit := range weights {
		weights[i] = usual / max(misfit, usual)
	}
	s.average(t, sweeps, weights)
	s.takeOut(t)

	misfits := make([]float64, len(sweeps))
	for i, d := range t.discharges {
		misfits[i] = s.misfitAt(d)
	}
	t.misfit = quantile(misfits, 0.5)
}

// average sets a train's template, and that of each epoch. An epoch's own mean counts only as far
// as the epochs differ by more than the scatter of the sweeps explains (James–Stein shrinkage).
func (s *search) average(t *train, sweeps [][]float32, weights []float64) {
	sums, totals := make([][]float32, s.epochs()), make([]float64, s.epochs())
	for epoch := range sums {
		sums[epoch] = make([]float32, templateLength)
	}
	t.template = make([]float32, templateLength)
	var total, scatter float64
	for i, sweep := range sweeps {
		addScaled(t.template, float32(weights[i]), sweep)
		total += weights[i]
	}
	for i := range t.template {
		t.template[i] /= float32(total)
	}
	for i, sweep := range sweeps {
		epoch := s.epochOf(t.discharges[i].tick)
		addScaled(sweep, -1, t.template)
		addScaled(sums[epoch], float32(weights[i]), sweep)
		totals[epoch] += weights[i]
		scatter += weights[i] * energy(core(sweep)) / total
	}
	t.local = make([][]float32, len(sums))
	for epoch, sum := range sums {
		t.local[epoch] = slices.Clone(t.template)
		if totals[epoch] < 3 {
			continue
		}
		share := max(1-1.5*scatter*totals[epoch]/(energy(core(sum))+1e-20), 0)
		addScaled(core(t.local[epoch]), float32(share/totals[epoch]), core(sum))
	}
}

// centre moves a train's discharges to the middle of its template's energy, if they are far from it.
func (s *search) centre(t *train) {
	var moment, total float64
	for i, value := range t.template {
		weight := math.Pow(float64(value), 4)
		moment, total = moment+weight*float64(i-templateCentre), total+weight
	}
	if offset := moment / total; math.Abs(offset) > 4 {
		s.putBack(t)
		s.shift(t, int(offset)*ticksPerSample)
		s.refit(t)
	}
}

// shift makes a train's discharges later and its template earlier. The train must have been put back.
func (s *search) shift(t *train, ticks int) {
	for i := range t.discharges {
		t.discharges[i].tick += ticks
	}
	t.discharges = t.between(0, s.residual.len()*ticksPerSample)
	t.template, t.local = delayed(t.template, -float64(ticks)/ticksPerSample), nil
}
