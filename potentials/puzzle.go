package potentials

import (
	"cmp"
	"math"
	"slices"

	"github.com/scanemg/scanemg/internal/simd"
)

// A placement is a column of a bank at a sample of a window.
type placement struct{ row, column int }

func (p placement) train() int { return p.column / ticksPerSample }

// A puzzle finds the templates, at most one of each train, whose sum is nearest to a window of the signal.
//
// Taking a template w out of a residual r lowers its energy by 2·r·w − w·w. The puzzle keeps r·w
// for every placement, so that a move costs one vector sum and never touches the signal.
type puzzle struct {
	bank     *bank
	costs    []float32   // the energy that a discharge of each train has to explain
	blank    simd.Matrix // the products with nothing taken out
	products simd.Matrix
	extremes simd.Extremes

	placed []placement
	taken  []bool  // for each train
	profit float32 // the energy that the placed explain, less their costs
}

const mostOverlapping = 7

func newPuzzle(b *bank, trains int) *puzzle {
	return &puzzle{
		bank: b, costs: make([]float32, trains), taken: make([]bool, trains), extremes: simd.NewExtremes(b.matrix.Cols),
		blank: simd.NewMatrix(windowLength, b.matrix.Cols), products: simd.NewMatrix(windowLength, b.matrix.Cols),
	}
}

// solve improves on the placements that the window held. The best single template is often no part of
// an overlap, so it also begins afresh from several others.
func (p *puzzle) solve(held []placement, starts int) []placement {
	p.descend(held)
	best, profit := slices.Clone(p.placed), p.profit
	if starts == 0 {
		return best
	}
	for _, start := range p.openings(starts) {
		p.descend([]placement{start})
		if p.profit > profit {
			best, profit = append(best[:0], p.placed...), p.profit
		}
	}
	return best
}

// descend begins with some placements, and adds, moves, swaps and drops them one at a time while that pays.
func (p *puzzle) descend(start []placement) {
	copy(p.products.Data, p.blank.Data)
	clear(p.taken)
	p.placed, p.profit = p.placed[:0], 0
	for _, placed := range start {
		p.place(placed)
	}
	// unmoved counts the placements that have been tried again, to no avail, since the last change.
	for moves, unmoved := 0, 0; moves < 4*mostOverlapping; moves++ {
		if unmoved == 0 && len(p.placed) < mostOverlapping {
			if next, profit := p.bestMove(); profit > 0 {
				p.place(next)
				if len(p.placed) == 1 {
					continue
				}
			}
		}
		if unmoved >= len(p.placed) {
			return
		}
		oldest := p.liftOldest()
		next, profit := p.bestMove()
		if profit > 0 {
			p.place(next)
		}
		unmoved++
		if profit <= 0 || next != oldest {
			unmoved = 0
		}
	}
}

func (p *puzzle) profitOf(product float32, column int) float32 {
	return 2*product - p.bank.energies[column] - p.costs[column/ticksPerSample]
}

func (p *puzzle) place(at placement) {
	p.profit += p.profitOf(p.products.Row(at.row)[at.column], at.column)
	addScaled(p.products.Data, -1, p.bank.overlap(at))
	p.placed, p.taken[at.train()] = append(p.placed, at), true
}

func (p *puzzle) liftOldest() placement {
	at := p.placed[0]
	addScaled(p.products.Data, 1, p.bank.overlap(at))
	p.profit -= p.profitOf(p.products.Row(at.row)[at.column], at.column)
	p.placed, p.taken[at.train()] = slices.Delete(p.placed, 0, 1), false
	return at
}

func (p *puzzle) bestMove() (best placement, profit float32) {
	p.extremes.Find(p.products)
	profit = -math.MaxFloat32
	for column := range p.bank.waves {
		if gained := p.profitOf(p.extremes.Max[column], column); gained > profit && !p.taken[column/ticksPerSample] {
			best, profit = placement{int(p.extremes.MaxRow[column]), column}, gained
		}
	}
	return best, profit
}

// openings returns the most promising first placements: each train's best in each quarter of the window.
func (p *puzzle) openings(limit int) []placement {
	type opening struct {
		placement
		promise float32
	}
	const part = windowLength / 4
	var all []opening
	for first := 0; first < windowLength; first += part {
		p.extremes.Find(p.blank.RowRange(first, first+part))
		for k := range p.costs {
			phases := p.extremes.Max[k*ticksPerSample:][:ticksPerSample]
			column := k*ticksPerSample + slices.Index(phases, slices.Max(phases))
			// A template that is less than half there can hardly be part of the answer.
			if product, own := p.extremes.Max[column], p.bank.energies[column]; product > 0.4*own {
				all = append(all, opening{
					placement{first + int(p.extremes.MaxRow[column]), column}, product * min(product/own, 1),
				})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b opening) int { return cmp.Compare(b.promise, a.promise) })
	var best []placement
	for _, o := range all[:min(limit, len(all))] {
		best = append(best, o.placement)
	}
	return best
}
