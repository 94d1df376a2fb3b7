package acquire

import (
	"fmt"
	"math"
	"strings"

	"github.com/scanemg/scanemg/electrode"
)

// slack is the share by which two steps or rates may differ and still count as the same.
const slack = 0.01

// A span is one axis of a grid.
type span struct {
	first, step float64
	count       int
}

func corridorOf(g electrode.Grid) span { return span{g.First, g.Step, g.Positions} }
func windowOf(g electrode.Grid) span   { return span{g.Start, g.Interval(), g.Samples} }

func (s span) last() float64   { return s.first + s.length() }
func (s span) length() float64 { return float64(s.count-1) * s.step }

// margin is how far another axis may reach past this one's ends: half of the larger step, as no sample is nearer.
func (s span) margin(other span) float64 { return 0.501 * max(s.step, other.step) }

func (s span) covers(other span) bool {
	return other.first >= s.first-s.margin(other) && other.last() <= s.last()+s.margin(other)
}

// A CoverError says that a scan lacks part of the grid that it is to be put on.
type CoverError struct {
	Scan, Wanted electrode.Grid
	// Lack words what is missing.
	Lack string
}

func (e *CoverError) Error() string {
	return fmt.Sprintf("the scan (%v) does not cover the grid that is wanted (%v): %s", e.Scan, e.Wanted, e.Lack)
}

// Regrid returns a scan on another grid, which must lie within its own. It interpolates with a windowed sinc, and
// filters out what a lower rate cannot hold. A finer grid adds no detail.
func Regrid(scan *electrode.Scan, to electrode.Grid) (*electrode.Scan, error) {
	if err := to.Validate(); err != nil {
		return nil, err
	}
	from := scan.Grid()
	if have := corridorOf(from); !have.covers(corridorOf(to)) {
		return nil, &CoverError{from, to, "part of the corridor is missing"}
	}
	if have := windowOf(from); !have.covers(windowOf(to)) {
		return nil, &CoverError{from, to, "part of the time is missing"}
	}
	return resample(scan, to, 0, 0), nil
}

// resample returns a scan on a grid whose zeros lie at the scan's position shift and time delay.
func resample(scan *electrode.Scan, to electrode.Grid, shift, delay float64) *electrode.Scan {
	from, result := scan.Grid(), electrode.NewScan(to)
	along := make([]kernel, to.Positions)
	for p := range along {
		along[p].centre((to.Position(p)+shift-from.First)/from.Step, 1, corridorLobes)
	}
	width := from.Rate / to.Rate
	if width < 1+slack {
		width = 1
	}
	var inTime kernel
	row := make([]float64, from.Positions)
	for sample := range to.Samples {
		inTime.centre((to.Time(sample)+delay-from.Start)/from.Interval(), width, timeLobes)
		clear(row)
		for i, weight := range inTime.weights {
			for p, value := range scan.Row(clamp(inTime.first+i, from.Samples)) {
				row[p] += weight * float64(value)
			}
		}
		for p, k := range along {
			var sum float64
			for i, weight := range k.weights {
				sum += weight * row[clamp(k.first+i, len(row))]
			}
			result.Row(sample)[p] = float32(sum)
		}
	}
	return result
}

// FitOptions say what Fit may assume.
type FitOptions struct {
	// Trigger says that the grid's time zero has no meaning, so that the scan may be shifted in time.
	Trigger bool
	// Filled lists the stretches of the scan that were interpolated.
	Filled []Gap
}

// A Fitted is a scan on a model's grid.
type Fitted struct {
	*electrode.Scan
	// Shift, in mm, and Delay, in ms, are added to a position or a time of this scan to get that of the original.
	Shift, Delay float64
	// Changes words what was done. It is empty if the scan had the grid already.
	Changes string
}

// Fit crops, shifts and resamples a scan so that a model made for another grid can judge it.
//
// Positions are kept if the grid's corridor lies within the scan's and holds the unit; otherwise the corridor is
// centred on the unit. Fit returns a *CoverError if the scan is shorter, has a coarser step or a lower rate, or lacks a
// stretch, since no interpolation can add what was not recorded.
func Fit(scan *electrode.Scan, to electrode.Grid, options FitOptions) (Fitted, error) {
	if err := to.Validate(); err != nil {
		return Fitted{}, err
	}
	from, fitted := scan.Grid(), Fitted{Scan: scan}
	refuse := func(format string, values ...any) (Fitted, error) {
		return Fitted{}, &CoverError{from, to, fmt.Sprintf(format, values...)}
	}
	if !from.Matches(to) {
		corridor, window := corridorOf(to), windowOf(to)
		position, time := locate(scan)
		kept := corridor.first <= position && position <= corridor.last()
		if !kept || !corridorOf(from).covers(corridor) {
			fitted.Shift = corridorOf(from).offset(corridor, position, 0.5)
		}
		if options.Trigger {
			const arrival = 0.4 // of the window, which leaves room for the tail
			fitted.Delay = windowOf(from).offset(window, time, arrival)
		}
		corridor.first += fitted.Shift
		window.first += fitted.Delay
		switch {
		case from.Rate < to.Rate*(1-slack):
			return refuse("its rate has lost the band above %g Hz", from.Rate/2)
		case from.Step > to.Step*(1+slack) && to.Positions > 1:
			return refuse("its step of %g mm is coarser than %g mm", from.Step, to.Step)
		case !corridorOf(from).covers(corridor):
			return refuse("its corridor is %.4g mm shorter", corridor.length()-corridorOf(from).length())
		case !windowOf(from).covers(window):
			return refuse("part of the time is missing")
		}
		fitted.Scan = resample(scan, to, fitted.Shift, fitted.Delay)
		fitted.Changes = fitted.describe(from, corridor, window)
	}
	for _, gap := range options.Filled {
		if gap.Long() && gap.To >= to.First+fitted.Shift && gap.From <= corridorOf(to).last()+fitted.Shift {
			return refuse("it was not recorded %s", gap)
		}
	}
	return fitted, nil
}

// offset returns how far to move another axis so that a place falls at a share of its length, as nearly as this axis
// allows. The moved axis starts on one of this one's samples.
func (s span) offset(other span, place, share float64) float64 {
	room := math.Floor((s.length()-other.length())/s.step + 1e-6)
	steps := max(min(math.Round((place-share*other.length()-s.first)/s.step), room), 0)
	return tidy(s.first + steps*s.step - other.first)
}

// tidy drops the rounding error that would show 0.3 as 0.30000000000000004.
func tidy(x float64) float64 { return math.Round(x*1e9)/1e9 + 0 }

// locate returns the position and the time about which a scan's large values gather. Products of neighbouring traces
// leave out what only one trace holds, such as another unit's spike.
func locate(scan *electrode.Scan) (position, time float64) {
	grid := scan.Grid()
	offsets := make([]float64, grid.Positions)
	for sample := range grid.Samples {
		for p, value := range scan.Row(sample) {
			offsets[p] += float64(value) / float64(grid.Samples)
		}
	}
	var total float64
	for sample := range grid.Samples {
		row := scan.Row(sample)
		for p, value := range row {
			next := clamp(p+1, len(row))
			shared := max((float64(value)-offsets[p])*(float64(row[next])-offsets[next]), 0)
			weight := shared * shared
			total, position, time = total+weight, position+weight*float64(p), time+weight*float64(sample)
		}
	}
	if total == 0 {
		return grid.Position(grid.Positions / 2), grid.Time(grid.Samples / 2)
	}
	return grid.First + grid.Step*position/total, grid.Start + grid.Interval()*time/total
}

// describe words the changes, given the parts of the original's axes that were taken.
func (f Fitted) describe(from electrode.Grid, corridor, window span) string {
	var changes []string
	add := func(done bool, format string, values ...any) {
		if done {
			changes = append(changes, fmt.Sprintf(format, values...))
		}
	}
	add(!corridor.covers(corridorOf(from)), "cropped to %.4g to %.4g mm", corridor.first, tidy(corridor.last()))
	add(!window.covers(windowOf(from)), "cropped to %.4g to %.4g ms", window.first, window.last())
	add(f.Shift != 0, "shifted by %.4g mm", -f.Shift)
	add(f.Delay != 0, "shifted by %.4g ms", -f.Delay)
	add(from.Step != corridor.step, "resampled from a step of %g to %g mm", from.Step, corridor.step)
	add(from.Rate != f.Grid().Rate, "resampled from %g to %g Hz", from.Rate, f.Grid().Rate)
	add(len(changes) == 0, "interpolated between its samples")
	return strings.Join(changes, ", ")
}
