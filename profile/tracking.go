package profile

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// minPoints is the fewest points in a trajectory. Fewer turns of noise can line up by chance.
const minPoints = 5

// A chain is a trajectory in the making.
type chain struct {
	sign        int
	first, last int // nodes
	position    int // of the last
	length      int
}

type node struct {
	Point
	next  int
	chain int // −1 until it has one
}

// A link is a turn that could continue a chain.
type link struct {
	cost        float64
	chain, node int
}

// tracker is the scratch space of track.
type tracker struct {
	nodes  []node
	chains []chain
	open   []int // chains that can still go on
	links  []link
}

// track links turns of one sign at neighbouring positions, one to one and nearest
// in time first, and keeps the chains that are long enough as the trajectories.
func (e *Extractor) track(turns [][]Turn) {
	t := &e.tracker
	t.nodes, t.chains, t.open = t.nodes[:0], t.chains[:0], t.open[:0]
	gate := cmp.Or(e.settings.Gate, max(0.2, 1.5*e.grid.Interval()))
	for position, here := range turns {
		base := len(t.nodes)
		for _, turn := range here {
			t.nodes = append(t.nodes, node{Point: e.pointAt(turn.Index, position), chain: -1})
		}
		e.findLinks(here, position, gate)
		for _, l := range t.links {
			if c := &t.chains[l.chain]; c.position < position && t.nodes[l.node].chain < 0 {
				t.nodes[c.last].next, t.nodes[l.node].chain = l.node, l.chain
				c.last, c.position, c.length = l.node, position, c.length+1
			}
		}
		t.open = slices.DeleteFunc(t.open, func(c int) bool { return e.hasEnded(&t.chains[c], position) })
		for i, turn := range here {
			if n := base + i; t.nodes[n].chain < 0 {
				t.open = append(t.open, len(t.chains))
				t.chains = append(t.chains, chain{sign: -turn.Sign, first: n, last: n, position: position, length: 1})
			}
		}
	}

	kept := e.profile.Trajectories[:0]
	for _, c := range t.chains {
		if c.length < minPoints || !e.longEnough(t.nodes[c.first].Position, t.nodes[c.last].Position) {
			continue
		}
		kept = slices.Grow(kept, 1)[:len(kept)+1] // its slices from an earlier scan are used again
		trajectory := &kept[len(kept)-1]
		trajectory.Sign, trajectory.Points = c.sign, trajectory.Points[:0]
		for n := c.first; len(trajectory.Points) < c.length; n = t.nodes[n].next {
			trajectory.Points = append(trajectory.Points, t.nodes[n].Point)
		}
	}
	e.profile.Trajectories = kept
}

// faded reports whether a trajectory has sunk to near the threshold. There noise
// hides its turns at random and shifts their broad peaks, so it gets twice the
// gate, and may skip up to the least length.
func (e *Extractor) faded(c *chain) bool {
	return c.length >= minPoints &&
		math.Abs(e.tracker.nodes[c.last].Amplitude) < e.profile.Threshold+2*turnSigmas*e.profile.Noise
}

// hasEnded reports whether a chain has skipped too much by now: as a rule, more than one position.
func (e *Extractor) hasEnded(c *chain, position int) bool {
	return c.position < position-1 &&
		(!e.faded(c) || e.longEnough(e.tracker.nodes[c.last].Position, e.grid.Position(position)))
}

// findLinks lists, best first, the ways in which the newest nodes can continue the open chains.
func (e *Extractor) findLinks(here []Turn, position int, usualGate float64) {
	t := &e.tracker
	t.links = t.links[:0]
	base := len(t.nodes) - len(here)
	newest := t.nodes[base:]
	for _, index := range t.open {
		c := &t.chains[index]
		time, gate := t.nodes[c.last].Time, usualGate
		if e.faded(c) {
			gate *= 2
		}
		// A chain that has skipped, or that may be a stray turn of noise, ranks after those that have not.
		rank := float64(position - 1 - c.position)
		if c.length < minPoints {
			rank += 1.5
		}
		i := sort.Search(len(newest), func(i int) bool { return newest[i].Time >= time-gate })
		for ; i < len(newest) && newest[i].Time <= time+gate; i++ {
			if -here[i].Sign == c.sign {
				t.links = append(t.links, link{rank*2*usualGate + math.Abs(newest[i].Time-time), index, base + i})
			}
		}
	}
	slices.SortStableFunc(t.links, func(a, b link) int { return cmp.Compare(a.cost, b.cost) })
}

func (e *Extractor) longEnough(from, to float64) bool {
	smeared := float64(e.settings.smear(e.grid.Positions)-1) * e.grid.Step // cleaning draws out each chance excursion
	return to-from >= e.settings.MinLength+smeared-e.grid.Step/1000
}
