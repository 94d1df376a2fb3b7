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

// A node is a turn. It is small enough for the compiler to keep in registers.
type node struct {
	time, amplitude float64
	position, next  int32
}

// A link is a turn that could continue a chain.
type link struct {
	cost        float64
	chain, turn int
}

// tracker is the scratch space of track.
type tracker struct {
	nodes  []node
	chains []chain
	open   []int // chains that can still go on
	links  []link
	taken  []bool    // for each of the newest nodes
	places []float64 // of each position, mm
}

// track links turns of one sign at neighbouring positions, one to one and nearest
// in time first, and keeps the chains that are long enough as the trajectories.
func (e *Extractor) track(turns [][]Turn) {
	t := &e.tracker
	t.nodes, t.chains, t.open, t.places = t.nodes[:0], t.chains[:0], t.open[:0], t.places[:0]
	interval := e.grid.Interval()
	gate := cmp.Or(e.settings.Gate, max(0.2, 1.5*interval))
	for position, here := range turns {
		t.places = append(t.places, e.grid.Position(position))
		base := len(t.nodes)
		for _, turn := range here {
			sample, amplitude := e.refine(turn.Index, position)
			t.nodes = append(t.nodes, node{e.grid.Start + sample*interval, amplitude, int32(position), 0})
		}
		e.findLinks(here, position, gate)
		for _, l := range t.links {
			if c := &t.chains[l.chain]; c.position < position && !t.taken[l.turn] {
				t.nodes[c.last].next, t.taken[l.turn] = int32(base+l.turn), true
				c.last, c.position, c.length = base+l.turn, position, c.length+1
			}
		}
		e.closeEnded(position)
		for i, turn := range here {
			if n := base + i; !t.taken[i] {
				t.open = append(t.open, len(t.chains))
				t.chains = append(t.chains, chain{sign: -turn.Sign, first: n, last: n, position: position, length: 1})
			}
		}
	}
	e.keepLongChains()
}

func (e *Extractor) keepLongChains() {
	t, kept := &e.tracker, e.profile.Trajectories[:0]
	for i := range t.chains {
		c := &t.chains[i]
		if c.length < minPoints || !e.longEnough(t.places[t.nodes[c.first].position], t.places[c.position]) {
			continue
		}
		kept = slices.Grow(kept, 1)[:len(kept)+1] // its slices from an earlier scan are used again
		trajectory := &kept[len(kept)-1]
		trajectory.Sign, trajectory.Points = c.sign, slices.Grow(trajectory.Points[:0], c.length)[:c.length]
		n := t.nodes[c.first]
		for j := range trajectory.Points {
			trajectory.Points[j] = Point{t.places[n.position], n.time, n.amplitude}
			n = t.nodes[n.next]
		}
	}
	e.profile.Trajectories = kept
}

// faded reports whether a trajectory has sunk to near the threshold. There noise
// hides its turns at random and shifts their broad peaks, so it gets twice the
// gate, and may skip up to the least length.
func (e *Extractor) faded(c *chain) bool {
	return c.length >= minPoints &&
		math.Abs(e.tracker.nodes[c.last].amplitude) < e.profile.Threshold+2*turnSigmas*e.profile.Noise
}

// closeEnded closes the chains that have skipped too much by now: as a rule, more than one position.
func (e *Extractor) closeEnded(position int) {
	t := &e.tracker
	open := t.open[:0]
	for _, index := range t.open {
		c := &t.chains[index]
		if c.position >= position-1 || e.faded(c) && !e.longEnough(t.places[c.position], t.places[position]) {
			open = append(open, index)
		}
	}
	t.open = open
}

// findLinks lists the ways in which the newest nodes can continue the open chains. If any compete, the best come first.
func (e *Extractor) findLinks(here []Turn, position int, usualGate float64) {
	t := &e.tracker
	newest := t.nodes[len(t.nodes)-len(here):]
	t.links, t.taken = t.links[:0], slices.Grow(t.taken[:0], len(here))[:len(here)]
	clear(t.taken)
	compete := false
	for _, index := range t.open {
		c := &t.chains[index]
		time, gate := t.nodes[c.last].time, usualGate
		if e.faded(c) {
			gate *= 2
		}
		// A chain that has skipped, or that may be a stray turn of noise, ranks after those that have not.
		rank := float64(position - 1 - c.position)
		if c.length < minPoints {
			rank += 1.5
		}
		before := len(t.links)
		i := sort.Search(len(newest), func(i int) bool { return newest[i].time >= time-gate })
		for ; i < len(newest) && newest[i].time <= time+gate; i++ {
			if -here[i].Sign == c.sign {
				compete = compete || t.taken[i] || len(t.links) > before
				t.taken[i] = true
				t.links = append(t.links, link{rank*2*usualGate + math.Abs(newest[i].time-time), index, i})
			}
		}
	}
	clear(t.taken)
	if compete {
		slices.SortStableFunc(t.links, func(a, b link) int { return cmp.Compare(a.cost, b.cost) })
	}
}

func (e *Extractor) longEnough(from, to float64) bool {
	smeared := float64(e.settings.smear(e.grid.Positions)-1) * e.grid.Step // cleaning draws out each chance excursion
	return to-from >= e.settings.MinLength+smeared-e.grid.Step/1000
}
