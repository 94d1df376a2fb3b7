package model

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/scanemg/scanemg/internal/settings"
)

// Wasting is what a myopathy does at a severity of 1. Milder ones do so in proportion.
type Wasting struct {
	FibreLoss float64 `json:"fibre_loss"` // share of the fibres that are lost
	Atrophy   float64 `json:"atrophy"`    // share by which the median diameter of the rest falls
	// deviation of the logarithm of the factor by which each shrinks or swells
	DiameterSpread float64 `json:"diameter_spread"`
}

func (w Wasting) validate() error {
	return cmp.Or(
		settings.Within("the share of fibres lost in myopathy", w.FibreLoss, 0, 0.95),
		settings.Within("the atrophy in myopathy", w.Atrophy, 0, 0.8),
		settings.Within("the spread of diameters in myopathy", w.DiameterSpread, 0, 1),
	)
}

// Myopathy gives the pool a myopathy of a severity from 0 to 1: fibres are lost, shrink or swell.
func (p *Pool) Myopathy(severity float64, rng *rand.Rand) {
	w := p.Muscle.Wasting
	for i := range p.Units {
		unit := &p.Units[i]
		kept := unit.Fibres[:0]
		for _, f := range unit.Fibres {
			f.setDiameter(
				f.Diameter() * (1 - severity*w.Atrophy) * math.Exp(severity*w.DiameterSpread*rng.NormFloat64()))
			if rng.Float64() >= severity*w.FibreLoss {
				kept = append(kept, f)
			}
		}
		unit.Fibres = kept
	}
}

// Denervation is what a neuropathy does.
type Denervation struct {
	// share of the units that die at a severity of 1; milder ones lose in proportion
	UnitLoss float64 `json:"unit_loss"`
	Reach    float64 `json:"reach"`   // from a survivor's fibre to an orphan that it can adopt, mm
	Growth   float64 `json:"growth"`  // the factor by which a survivor can grow in one round
	Success  float64 `json:"success"` // the chance that an orphan within reach is adopted
	Jitter   float64 `json:"jitter"`  // the factor by which jitter grows at a severity of 1
}

func (d Denervation) validate() error {
	return cmp.Or(
		settings.Within("the share of units lost in neuropathy", d.UnitLoss, 0, 0.99),
		settings.Within("the reach of a sprout (mm)", d.Reach, 0.01, 1),
		settings.Within("a unit's growth in one round", d.Growth, 1, 10),
		settings.Within("the chance of adoption", d.Success, 0, 1),
		settings.Within("the growth of jitter in neuropathy", d.Jitter, 1, 10),
	)
}

// roundLoss is the most of the living units that die in one round.
const roundLoss = 0.25

// Neuropathy gives the pool a neuropathy of a severity from 0 to 1. Units die in
// rounds, and after each the survivors adopt orphaned fibres that lie near their own.
func (p *Pool) Neuropathy(severity float64, rng *rand.Rand) {
	d := p.Muscle.Denervation
	survivors := max(int(math.Round(float64(len(p.Units))*(1-severity*d.UnitLoss))), 1)
	for len(p.Units) > survivors {
		var orphans []Fibre
		for range min(int(math.Ceil(roundLoss*float64(len(p.Units)))), len(p.Units)-survivors) {
			dead := rng.IntN(len(p.Units))
			orphans = append(orphans, p.Units[dead].Fibres...)
			p.Units = slices.Delete(p.Units, dead, dead+1)
		}
		p.adopt(orphans, rng)
	}
	for i := range p.Units {
		p.Units[i].Jitter *= 1 + severity*(d.Jitter-1)
	}
}

// adopt gives each orphan to the unit of a random fibre within reach, among those
// that can still grow. It keeps its end plate. Orphans that find no unit waste away.
func (p *Pool) adopt(orphans []Fibre, rng *rand.Rand) {
	d := p.Muscle.Denervation
	neighbours := newFibreIndex(p, d.Reach)
	room := make([]int, len(p.Units))
	for i, unit := range p.Units {
		room[i] = int(float64(len(unit.Fibres)) * (d.Growth - 1))
	}
	rng.Shuffle(len(orphans), func(i, j int) { orphans[i], orphans[j] = orphans[j], orphans[i] })
	var candidates []int
	for _, orphan := range orphans {
		candidates = slices.DeleteFunc(neighbours.near(candidates[:0], orphan), func(unit int) bool {
			return room[unit] == 0
		})
		if len(candidates) == 0 || rng.Float64() >= d.Success {
			continue
		}
		unit := candidates[rng.IntN(len(candidates))]
		room[unit]--
		p.Units[unit].Fibres = append(p.Units[unit].Fibres, orphan)
	}
}

// A fibreIndex sorts a pool's fibres into square cells, none narrower than its reach.
type fibreIndex struct {
	reach, width float64 // mm
	side         int     // cells across the muscle
	cells        [][]indexedFibre
}

type indexedFibre struct {
	x, y float64
	unit int
}

func newFibreIndex(p *Pool, reach float64) *fibreIndex {
	const maxSide = 512
	index := &fibreIndex{reach: reach, width: p.Muscle.Width, side: min(int(p.Muscle.Width/reach), maxSide)}
	index.cells = make([][]indexedFibre, index.side*index.side)
	for i, unit := range p.Units {
		for _, f := range unit.Fibres {
			cell := &index.cells[index.place(f.Y)*index.side+index.place(f.X)]
			*cell = append(*cell, indexedFibre{f.X, f.Y, i})
		}
	}
	return index
}

// place returns the row or the column of a coordinate.
func (n *fibreIndex) place(x float64) int {
	return min(max(int((x/n.width+0.5)*float64(n.side)), 0), n.side-1)
}

// near appends the unit of each fibre within reach of f.
func (n *fibreIndex) near(units []int, f Fibre) []int {
	for row := n.place(f.Y - n.reach); row <= n.place(f.Y+n.reach); row++ {
		for _, cell := range n.cells[row*n.side:][n.place(f.X-n.reach) : n.place(f.X+n.reach)+1] {
			for _, other := range cell {
				if dx, dy := other.x-f.X, other.y-f.Y; dx*dx+dy*dy <= n.reach*n.reach {
					units = append(units, other.unit)
				}
			}
		}
	}
	return units
}
