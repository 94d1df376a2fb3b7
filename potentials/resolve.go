package potentials

import (
	"slices"

	"github.com/scanemg/scanemg/internal/simd"
)

const (
	windowLength = 64 // samples in which discharges are placed together
	windowHop    = 40
)

// A bank holds the trains' templates in one epoch, with a column for each train and tick of a sample.
type bank struct {
	waves    [][]float32
	energies []float32
	matrix   simd.Matrix
	overlaps []simd.Matrix // for each column, its product with all columns at each lag
	known    []bool        // which overlaps are worked out
}

func newBank(trains int) *bank {
	columns := (trains*ticksPerSample + simd.TileWidth - 1) / simd.TileWidth * simd.TileWidth
	return &bank{
		waves:    make([][]float32, trains*ticksPerSample),
		energies: make([]float32, columns),
		matrix:   simd.NewMatrix(templateLength, columns),
		overlaps: make([]simd.Matrix, columns),
		known:    make([]bool, columns),
	}
}

func (b *bank) load(trains []*train, epoch int) {
	clear(b.known)
	for k, t := range trains {
		for phase, wave := range phased(t.templateIn(epoch)) {
			column := k*ticksPerSample + phase
			b.waves[column], b.energies[column] = wave, float32(energy(wave))
			for i, value := range wave {
				b.matrix.Row(i)[column] = value
			}
		}
	}
}

// correlate sets each row of dst to the products of the templates with the signal, from one sample later each.
func (b *bank) correlate(dst simd.Matrix, signal trace, first int) {
	used := simd.Pad(len(b.waves))
	simd.Mul(dst.ColRange(0, used), signal.lagged(first, dst.Rows, templateLength).N(), b.matrix.ColRange(0, used))
}

// overlap returns what a placed template adds to a window's products.
func (b *bank) overlap(p placement) []float32 {
	if !b.known[p.column] {
		if b.overlaps[p.column].Data == nil {
			b.overlaps[p.column] = simd.NewMatrix(2*windowLength, b.matrix.Cols)
		}
		b.correlate(b.overlaps[p.column], traceOf(b.waves[p.column], windowLength), -windowLength)
		b.known[p.column] = true
	}
	return b.overlaps[p.column].Data[(windowLength-p.row)*b.matrix.Cols:][:windowLength*b.matrix.Cols]
}

// resolve passes a window along the recording. In each place it puts back the discharges that lie there,
// and takes out those that explain the signal best. starts is the effort spent on overlaps.
func (s *search) resolve(starts int) {
	if len(s.trains) == 0 {
		return
	}
	bank := newBank(len(s.trains))
	puzzle := newPuzzle(bank, len(s.trains))
	rhythms := make([]rhythm, len(s.trains))
	for k, t := range s.trains {
		rhythms[k] = t.rhythm()
	}
	s.passes++
	loaded := -1
	for at := s.passes*17%windowHop - windowHop; at < s.residual.len(); at += windowHop {
		first := min(max(at, 0), s.residual.len()-windowLength)
		if epoch := s.epochOf(first * ticksPerSample); epoch != loaded {
			bank.load(s.trains, epoch)
			loaded = epoch
		}
		s.resolveWindow(puzzle, rhythms, first, starts)
	}
}

func (s *search) resolveWindow(p *puzzle, rhythms []rhythm, first, starts int) {
	const (
		rim = 8 // samples beside the window that count toward its misfit
		// Below these multiples of the noise, a window holds nothing new, and its fit leaves no doubt.
		empty, settled = 1.1, 1.3
	)
	power := energy(s.residual.stretch(first-rim, windowLength+2*rim)) / (windowLength + 2*rim)
	nearby := s.placements(first, coreReach)
	held := s.lift(first)
	if len(held) == 0 && power < empty*s.noise {
		return
	}
	if power < settled*s.noise {
		starts = 0
	}
	p.bank.correlate(p.blank, s.residual, first-templateCentre)
	// In white noise a nat is worth twice its power. What the fit leaves beyond the noise comes in
	// spikes, which a wrong template explains more easily, and so it counts double.
	nat := 2.1*s.noise + 4*max(power-s.noise, 0)
	for k, t := range s.trains {
		surprise := t.surpriseIn(rhythms[k], first)
		p.costs[k] = float32(nat * surprise)
		s.chargeJitter(p, k, surprise, nearby)
	}
	for _, placed := range p.solve(held, starts) {
		d := discharge{(first+placed.row)*ticksPerSample + placed.column%ticksPerSample, p.bank.waves[placed.column]}
		t := s.trains[placed.train()]
		t.discharges = slices.Insert(t.discharges, t.from(d.tick), d)
		s.add(d, -1)
	}
}

// placements returns the discharges in the window from a sample, and in a margin on both sides of it.
func (s *search) placements(first, margin int) (found []placement) {
	for k, t := range s.trains {
		for _, d := range t.between((first-margin)*ticksPerSample, (first+windowLength+margin)*ticksPerSample) {
			found = append(found, placementOf(k, d, first))
		}
	}
	return found
}

func placementOf(train int, d discharge, first int) placement {
	return placement{d.tick/ticksPerSample - first, train*ticksPerSample + d.tick%ticksPerSample}
}

// lift returns a window's discharges to the residual, and gives the first of each train.
func (s *search) lift(first int) (held []placement) {
	for k, t := range s.trains {
		low, high := t.from(first*ticksPerSample), t.from((first+windowLength)*ticksPerSample)
		if low == high {
			continue
		}
		held = append(held, placementOf(k, t.discharges[low], first))
		for _, d := range t.discharges[low:high] {
			s.add(d, 1)
		}
		t.discharges = slices.Delete(t.discharges, low, high)
	}
	return held
}

// surpriseIn is the cost, in nats, of a discharge in a window that has been lifted.
func (t *train) surpriseIn(r rhythm, first int) float64 {
	before, after, next := -1, -1, t.from(first*ticksPerSample)
	if next > 0 {
		before = t.discharges[next-1].tick
	}
	if next < len(t.discharges) {
		after = t.discharges[next].tick
	}
	return r.surprise(before, (first+windowLength/2)*ticksPerSample, after)
}

// chargeJitter makes train k dearer on top of much larger potentials, whose jitter it would otherwise patch.
func (s *search) chargeJitter(p *puzzle, k int, surprise float64, nearby []placement) {
	const share = 0.04 // of a discharge's usual misfit, for each nat
	for _, large := range nearby {
		jitter := s.trains[large.train()].misfit - 2*coreReach*s.noise
		if jitter <= 0 || p.bank.energies[large.column] < 3*p.bank.energies[k*ticksPerSample] {
			continue
		}
		for row := max(large.row-coreReach, 0); row < min(large.row+coreReach, windowLength); row++ {
			away := float64(row-large.row) / coreReach
			products := p.blank.Row(row)[k*ticksPerSample:][:ticksPerSample]
			for phase := range products {
				products[phase] -= float32(share * surprise * jitter * (1 - away*away))
			}
		}
	}
}

// add adds a multiple of a discharge's wave to the residual.
func (s *search) add(d discharge, scale float32) {
	addScaled(s.residual.stretch(d.first(), templateLength), scale, d.wave)
}
