package report

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/vg"
)

// Boxes shows each group's median and quartiles, whiskers to the last values within
// 1.5 interquartile ranges of them, and the values beyond as dots.
type Boxes struct {
	Name   string
	Groups [][]float64
	X      []float64 // each group's place on an axis without categories
	Colour Colour
}

// BoxesLegend explains Boxes in a caption.
const BoxesLegend = "Boxes show the median and quartiles, " +
	"and whiskers reach the last value within 1.5 interquartile ranges."

// MedianLine returns a line through each group's median, in a band between its quartiles.
func MedianLine(x []float64, groups [][]float64) Line {
	line := Line{X: x}
	for _, group := range groups {
		f, ok := summarise(group)
		if !ok {
			f.lower, f.median, f.upper = math.NaN(), math.NaN(), math.NaN()
		}
		line.Low, line.Y, line.High = append(line.Low, f.lower), append(line.Y, f.median), append(line.High, f.upper)
	}
	return line
}

func (b Boxes) identity() (string, Colour) { return b.Name, b.Colour }

func (b Boxes) position(i int) float64 {
	if b.X == nil {
		return float64(i)
	}
	return element(b.X, i)
}

// spacing returns the least distance between groups, as the axis measures it.
func (b Boxes) spacing(positions *scale) float64 {
	least := math.Inf(1)
	for i := 1; i < len(b.X); i++ {
		if apart := math.Abs(positions.transform(b.X[i]) - positions.transform(b.X[i-1])); apart > 0 {
			least = min(least, apart)
		}
	}
	if !finite(least) {
		return 1
	}
	return least
}

func (b Boxes) extend(x, y *scale) {
	positions, values, _ := orient(x, y)
	half := b.spacing(positions) / 2
	for i, group := range b.Groups {
		if at := b.position(i); positions.Log {
			positions.include(at/math.Pow(10, half), at*math.Pow(10, half))
		} else {
			positions.include(at-half, at+half)
		}
		values.include(group...)
	}
}

// A fiveNumbers is what a box shows.
type fiveNumbers struct {
	low, lower, median, upper, high float64
	outliers                        []float64
}

// summarise returns false for a group with no finite value.
func summarise(group []float64) (fiveNumbers, bool) {
	sorted := slices.DeleteFunc(slices.Clone(group), func(v float64) bool { return !finite(v) })
	if len(sorted) == 0 {
		return fiveNumbers{}, false
	}
	slices.Sort(sorted)
	// Shifting p gives the usual quantile, which interpolates between ranks 1 and n.
	n := float64(len(sorted))
	quantile := func(p float64) float64 { return stat.Quantile((1+p*(n-1))/n, stat.LinInterp, sorted, nil) }
	f := fiveNumbers{lower: quantile(0.25), median: quantile(0.5), upper: quantile(0.75)}
	f.low, f.high = f.lower, f.upper
	reach := 1.5 * (f.upper - f.lower)
	for _, value := range sorted {
		if value < f.lower-reach || value > f.upper+reach {
			f.outliers = append(f.outliers, value)
		} else {
			f.low, f.high = min(f.low, value), max(f.high, value)
		}
	}
	return f, true
}

func (b Boxes) draw(c vg.Canvas, on area, s style) {
	const dot = 0.6 // radius of an outlier
	positions, _, _ := orient(on.x, on.y)
	l := newLanes(on, b.spacing(positions))
	var boxes, whiskers, medians, outliers vg.Path
	for i, group := range b.Groups {
		f, ok := summarise(group)
		at := b.position(i)
		if !ok || !positions.contains(at) {
			continue
		}
		addBox(&boxes, l.box(at, f.lower, f.upper))
		addLine(&whiskers, l.at(at, f.low, 0), l.at(at, f.lower, 0))
		addLine(&whiskers, l.at(at, f.upper, 0), l.at(at, f.high, 0))
		addLine(&medians, l.at(at, f.median, -0.5), l.at(at, f.median, 0.5))
		last := vg.Length(math.Inf(1))
		for _, value := range f.outliers {
			// A dot that the one before it would hide is not drawn.
			if here := l.values.at(value); l.values.contains(value) && max(here-last, last-here) > 2*dot {
				last = here
				middle, corner := l.at(at, value, 0), vg.Point{X: dot, Y: dot}.Scale(0.8)
				addBox(&outliers, vg.Rectangle{Min: middle.Sub(corner), Max: middle.Add(corner)})
			}
		}
	}
	fill(c, boxes, s.faded(0.3))
	stroke(c, append(boxes, whiskers...), s.colour, 0.55)
	stroke(c, medians, s.colour, 1.4)
	fill(c, outliers, s.faded(0.65))
}

func (Boxes) swatch(c vg.Canvas, box vg.Rectangle, s style) {
	fillBox(c, box, s.faded(0.3))
	strokeAcross(c, box, s.colour, 1.4)
}
