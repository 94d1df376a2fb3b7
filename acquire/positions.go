package acquire

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/internal/textable"
)

// A Placing is the way in which discharges were given their positions.
type Placing string

// The placings.
const (
	ByChannel  Placing = "channel"  // a position channel
	ByCounting Placing = "counting" // so many discharges at each position
	ByTake     Placing = "take"     // a take for each position
)

// A corridor holds the position of each discharge, and the grid that they lie on.
type corridor struct {
	placing     Placing
	positions   []float64 // mm; NaN where it is unknown
	first, step float64
	count       int
	warnings    []string
}

// usualRigStep is the step of most rigs, in mm.
const usualRigStep = 0.05

// place gives each discharge its position.
func place(s session, discharges []float64, o Options) (corridor, error) {
	if len(s.position.Samples) > 0 {
		return placeByChannel(s, discharges, o)
	}
	c := corridor{placing: ByCounting, step: math.Abs(cmp.Or(o.Step, usualRigStep))}
	each := max(o.PerPosition, 1)
	index := func(i int) int { return i / each }
	c.count = (len(discharges) + each - 1) / each
	if len(s.joins) > 0 && o.PerPosition == 0 {
		c.placing, c.count = ByTake, len(s.names)
		index = func(i int) int { return s.takeAt(discharges[i]) }
	}
	last := s.word(discharges[len(discharges)-1])
	switch {
	case o.Positions > c.count:
		return c, fmt.Errorf("there are too few discharges for %d positions: the %d up to %s make only %d\n"+
			"check the number of discharges at each position, or record the needle's position",
			o.Positions, len(discharges), last, c.count)
	case o.Positions > 0 && o.Positions < c.count:
		c.warnings = append(c.warnings,
			fmt.Sprintf("there are discharges for %d positions, and those past the first %d "+
				"are left out\nthat is right only if the needle started to step at the first", c.count, o.Positions))
		c.count = o.Positions
	case c.placing == ByCounting && len(discharges)%each != 0:
		c.warnings = append(c.warnings, fmt.Sprintf("there are too few discharges for the last position, at %s: "+
			"%d are no multiple of %d\nif some were missed, the later positions are wrong",
			last, len(discharges), each))
	}
	c.first = tidy(-float64((c.count-1)/2) * c.step)
	for i := range discharges {
		p := index(i)
		if o.Step < 0 {
			p = c.count - 1 - p
		}
		c.positions = append(c.positions, c.first+float64(p)*c.step)
		if p < 0 || p >= c.count {
			c.positions[i] = math.NaN()
		}
	}
	return c, nil
}

// placeByChannel takes the median of the position channel over each sweep.
func placeByChannel(s session, discharges []float64, o Options) (corridor, error) {
	c, channel := corridor{placing: ByChannel}, s.position
	if err := s.checkAlive("position", channel); err != nil {
		return c, err
	}
	millimetres := cmp.Or(textable.Millimetres(channel.Unit), 1)
	if channel.Unit != "" && textable.Millimetres(channel.Unit) == 0 {
		c.warnings = append(c.warnings,
			fmt.Sprintf("the position channel is in %s, and its values are taken for mm", channel.Unit))
	}
	var sample []float64
	over := func(start, end float64) float64 {
		first := clamp(int(math.Round(start*channel.Rate)), len(channel.Samples))
		last := clamp(int(math.Round(end*channel.Rate)), len(channel.Samples))
		sample = sampleOf(sample, channel.Samples[first:last+1], 64)
		if len(sample) == 0 {
			return math.NaN()
		}
		return millimetres * medianInPlace(sample)
	}
	var known []float64
	for _, time := range discharges {
		position := over(time-o.Before/1000, time+o.After/1000)
		c.positions = append(c.positions, position)
		if !math.IsNaN(position) {
			known = append(known, position)
		}
	}
	if len(known) == 0 {
		return c, fmt.Errorf("the position channel %s is missing at every discharge", channel.Name)
	}
	slices.Sort(known)
	const look = 0.01 // s
	var levels []float64
	for time := 0.0; time < s.duration(); time += look {
		levels = append(levels, over(time, time+look))
	}
	travel := plateaus(levels)
	c.step = math.Abs(o.Step)
	if c.step == 0 {
		c.step = staircaseStep(travel)
	}
	if c.step == 0 {
		c.step = roundTo(usualStep(known), 2)
	}
	c.fitTo(known)
	if len(travel) > 0 {
		c.warnOfUnswept(slices.Min(travel), slices.Max(travel))
	}
	return c, nil
}

// plateaus returns the levels at which a position rests for a few looks, in their order.
func plateaus(levels []float64) (rests []float64) {
	const leastLooks = 2
	var moves []float64
	for i := 1; i < len(levels); i++ {
		if move := math.Abs(levels[i] - levels[i-1]); !math.IsNaN(move) {
			moves = append(moves, move)
		}
	}
	const finest = 1e-3 // mm
	still := max(5*medianInPlace(moves), finest)
	for first, end := 0, 1; first < len(levels); first, end = end, end+1 {
		for end < len(levels) && math.Abs(levels[end]-levels[end-1]) <= still {
			end++
		}
		if end-first >= leastLooks {
			rests = append(rests, median(levels[first:end]))
		}
	}
	return slices.CompactFunc(rests, func(a, b float64) bool { return math.Abs(a-b) <= still/2 })
}

// staircaseStep returns the usual step between plateaus, or 0 if there are too few, as when the needle glides.
func staircaseStep(rests []float64) float64 {
	if len(rests) < leastDischarges {
		return 0
	}
	steps := make([]float64, len(rests)-1)
	for i := range steps {
		steps[i] = math.Abs(rests[i+1] - rests[i])
	}
	// Whole steps, summed, are more exact than any one of them.
	rough, length, count := median(steps), 0.0, 0.0
	for _, step := range steps {
		if whole := math.Round(step / rough); whole > 0 && whole < 4 {
			length, count = length+step, count+whole
		}
	}
	if count == 0 {
		return 0
	}
	step := length / count
	if round := roundTo(step, 2); math.Abs(round-step)*count < step/4 {
		return round
	}
	return roundTo(step, 4)
}

// fitTo lays the grid over sorted positions, as near to most of them as its step allows.
func (c *corridor) fitTo(known []float64) {
	var sin, cos float64
	for _, position := range known {
		s, k := math.Sincos(2 * math.Pi * position / c.step)
		sin, cos = sin+s, cos+k
	}
	phase := math.Atan2(sin, cos) / (2 * math.Pi)
	if math.Hypot(sin, cos) < float64(len(known))/2 || math.Abs(phase) < 0.05 {
		phase = 0
	}
	phase = math.Round(100*phase) / 100
	c.first = tidy((math.Round(known[0]/c.step-phase) + phase) * c.step)
	c.count = int(min(math.Round((known[len(known)-1]-c.first)/c.step), 1e9)) + 1
}

// warnOfUnswept names the ends of the needle's travel, in mm, that the scan does not reach.
func (c *corridor) warnOfUnswept(low, high float64) {
	last := c.first + float64(c.count-1)*c.step
	if c.first-low > 1.5*c.step || high-last > 1.5*c.step {
		c.warnings = append(c.warnings, fmt.Sprintf("the needle went from %.4g to %.4g mm, but there are discharges "+
			"only from %.4g to %.4g mm, where the scan ends", low, high, c.first, tidy(last)))
	}
}
