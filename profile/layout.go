package profile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/electrode"
)

// A Stretch is a part of the corridor, from its first position to its last, in mm.
type Stretch struct {
	From float64 `json:"from"`
	To   float64 `json:"to"`
}

// Length returns the distance from its first position to its last, in mm.
func (s Stretch) Length() float64 { return math.Round((s.To-s.From)*1e9) / 1e9 }

// A Layout says how a unit lies along the corridor.
type Layout struct {
	// CrossSection runs from the start of the first fraction to the end of the last. It is zero if there is none.
	CrossSection Stretch `json:"cross_section"`
	// Length is that of the cross-section, in mm.
	Length float64 `json:"cross_section_length"`
	// Cut says that the unit reaches an end of the corridor, so that it may be longer.
	Cut bool `json:"cross_section_cut"`
	// SilentAreas lie between fractions. Each runs from the end of one to the start of the next.
	SilentAreas []Stretch `json:"silent_areas"`
	// Polyphasic holds the stretches whose potential has more than four phases, or more than five turns.
	Polyphasic []Stretch `json:"polyphasic"`
	// Macro is nil if no part of the scan shows the cannula effect.
	Macro *Macro `json:"macro"`
}

// A Macro is the whole unit's potential as the cannula records it, once the tip has passed the unit: the mean of
// those traces, inverted. It resembles that of macro EMG, whose cannula is partly insulated (Galarza, 2017, 1.2.1).
type Macro struct {
	Stretch
	Amplitude float64 `json:"amplitude"` // from peak to peak, µV
	Area      float64 `json:"area"`      // of its distance from its median, over the whole window, µV·ms
	// Values holds the potential at each of the scan's samples, in µV and negative up.
	Values []float64 `json:"-"`
}

// layoutOf measures the unit of a scan with the given profile. A polyphasic stretch is at least shortest mm long.
func layoutOf(scan *electrode.Scan, p Profile, shortest float64) Layout {
	l := Layout{SilentAreas: []Stretch{}, Polyphasic: []Stretch{}}
	if len(p.Fractions) == 0 {
		return l
	}
	grid := scan.Grid()
	l.CrossSection = Stretch{p.Fractions[0].From, p.Fractions[len(p.Fractions)-1].To}
	l.Length = l.CrossSection.Length()
	first, last := indexOf(grid, l.CrossSection.From), indexOf(grid, l.CrossSection.To)
	l.Cut = first == 0 || last == grid.Positions-1
	for i, f := range p.Fractions[1:] {
		if between := (Stretch{p.Fractions[i].To, f.From}); between.Length() > skipSteps*grid.Step {
			l.SilentAreas = append(l.SilentAreas, between)
		}
	}

	var trace []float64
	var turns []Turn
	for position := first; position <= last; position++ {
		trace = scan.Trace(trace, position)
		turns = Turns(turns, trace, p.Threshold)
		if len(turns) <= 5 && phases(trace, p.Threshold/2) <= 4 {
			continue
		}
		at := grid.Position(position)
		if n := len(l.Polyphasic); n > 0 && at-l.Polyphasic[n-1].To < skipSteps*grid.Step {
			l.Polyphasic[n-1].To = at
		} else {
			l.Polyphasic = append(l.Polyphasic, Stretch{at, at})
		}
	}
	l.Polyphasic = slices.DeleteFunc(l.Polyphasic, func(s Stretch) bool { return s.Length() < shortest })
	l.Macro = findMacro(scan, first, last)
	return l
}

func indexOf(grid electrode.Grid, position float64) int {
	return int(math.Round((position - grid.First) / grid.Step))
}

// phases counts the excursions of a trace, to alternate sides of its median, that pass a threshold.
func phases(trace []float64, threshold float64) (count int) {
	baseline, side := medianOf(trace), 0.0
	for _, value := range trace {
		if off := value - baseline; math.Abs(off) > threshold && off*side <= 0 {
			count, side = count+1, off
		}
	}
	return count
}

func medianOf(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// findMacro looks for the cannula effect beyond a unit that lies from position first to last.
// It belongs at the deep end, but a rig may count its positions either way.
func findMacro(scan *electrode.Scan, first, last int) *Macro {
	const (
		margin, shortest = 0.5, 1 // mm from the unit, and in all
		mostCorrelation  = -0.3   // with the unit's own mean trace
		leastKept        = 0.7    // of its size, at the far end: the tip's own view of the unit fades much faster
	)
	grid := scan.Grid()
	gap, inside := int(math.Ceil(margin/grid.Step)), meanTrace(scan, first, last)
	for _, side := range [][2]int{{first - gap, 0}, {last + gap, grid.Positions - 1}} {
		near, far := side[0], side[1]
		if near < 0 || near >= grid.Positions || math.Abs(float64(far-near))*grid.Step < shortest {
			continue
		}
		mean, outer := meanTrace(scan, near, far), meanTrace(scan, (near+far)/2, far)
		_, kept := stat.LinearRegression(mean, outer, nil, false)
		if !(stat.Correlation(mean, inside, nil) < mostCorrelation && kept > leastKept) {
			continue
		}
		m := &Macro{Stretch: Stretch{grid.Position(min(near, far)), grid.Position(max(near, far))}, Values: mean}
		floats.AddConst(-medianOf(mean), mean)
		m.Amplitude, m.Area = floats.Max(mean)-floats.Min(mean), floats.Norm(mean, 1)*grid.Interval()
		return m
	}
	return nil
}

// meanTrace returns the mean of the traces from one position to another, in either order.
func meanTrace(scan *electrode.Scan, a, b int) []float64 {
	mean := make([]float64, scan.Grid().Samples)
	for sample := range mean {
		row := scan.Row(sample)[min(a, b) : max(a, b)+1]
		for _, value := range row {
			mean[sample] += float64(value) / float64(len(row))
		}
	}
	return mean
}
