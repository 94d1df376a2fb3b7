package report

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// An Axis describes one side of a plot. The zero value fits the data.
type Axis struct {
	Label      string    // with its unit, as in "Time (ms)"
	Min, Max   float64   // the limits, if Min < Max
	Zero       bool      // include zero in limits that fit the data
	Log        bool      // values of zero or less are left out
	Reversed   bool      // values fall to the right, or upward
	Ticks      []float64 // values to label in place of round ones; empty and not nil for none
	Categories []string  // names of the positions 0, 1, …; a Y axis lists them from the top
}

// A scale maps an axis's values to the page.
type scale struct {
	Axis
	low, high  float64   // limits, as logarithms on a log axis
	tight      bool      // the data is to reach the limits
	start, end vg.Length // where the limits lie
}

func newScale(axis Axis) *scale { return &scale{Axis: axis, low: math.Inf(1), high: math.Inf(-1)} }

func (s *scale) transform(value float64) float64 {
	if s.Log {
		return math.Log10(value)
	}
	return value
}

// shows reports whether a value has a place on the axis. The bound keeps differences finite.
func (s *scale) shows(value float64) bool { return math.Abs(s.transform(value)) < 1e150 }

func (s *scale) include(values ...float64) {
	for _, value := range values {
		if s.shows(value) {
			s.low, s.high = min(s.low, s.transform(value)), max(s.high, s.transform(value))
		}
	}
}

// settle fixes the limits, once all data is included.
func (s *scale) settle() {
	if s.Zero {
		s.include(0)
	}
	switch size := max(math.Abs(s.low), math.Abs(s.high)); {
	case len(s.Categories) > 0:
		s.Log, s.low, s.high = false, -0.5, float64(len(s.Categories))-0.5
	case s.Min < s.Max && s.shows(s.Min) && s.shows(s.Max):
		s.low, s.high = s.transform(s.Min), s.transform(s.Max)
	case s.low > s.high:
		s.low, s.high = 0, 1
	case s.high-s.low <= max(1e-9*size, 1e-150):
		margin := 0.1 * size
		if size < 1e-100 {
			margin = 1
		}
		s.low, s.high = s.low-margin, s.high+margin
	case !s.tight:
		margin := 0.04 * (s.high - s.low)
		if !s.Zero || s.low != 0 {
			s.low -= margin
		}
		s.high += margin
	}
}

// share returns how far along the axis a value lies: 0 to 1 within the limits.
func (s *scale) share(value float64) float64 {
	return (s.transform(value) - s.low) / (s.high - s.low)
}

func (s *scale) contains(value float64) bool {
	return s.share(value) >= -1e-9 && s.share(value) <= 1+1e-9
}

// at returns a value's place on the page.
func (s *scale) at(value float64) vg.Length {
	const far = 1e6 // beyond any page, yet exact enough to clip
	return s.start + vg.Length(max(-far, min(far, s.share(value))))*(s.end-s.start)
}

// clamped is at, held within the limits.
func (s *scale) clamped(value float64) vg.Length {
	if !(s.share(value) > 0) {
		return s.start
	}
	return s.start + vg.Length(min(1, s.share(value)))*(s.end-s.start)
}

// value is the inverse of at.
func (s *scale) value(at vg.Length) float64 {
	value := s.low + float64((at-s.start)/(s.end-s.start))*(s.high-s.low)
	if s.Log {
		return math.Pow(10, value)
	}
	return value
}

func (s *scale) place(start, end vg.Length) {
	s.start, s.end = start, end
	if s.Reversed {
		s.start, s.end = end, start
	}
}

// A tick is a labelled value.
type tick struct {
	value float64
	text  string
}

// ticks returns labels that do not touch on an axis of that length, where each takes up room(text).
func (s *scale) ticks(length vg.Length, room func(text string) vg.Length) []tick {
	fits := func(ticks []tick) bool {
		for i := 1; i < len(ticks); i++ {
			apart := vg.Length(math.Abs(s.share(ticks[i].value)-s.share(ticks[i-1].value))) * length
			if apart < (room(ticks[i].text)+room(ticks[i-1].text))/2 {
				return false
			}
		}
		return true
	}
	var ticks []tick
	switch {
	case len(s.Categories) > 0:
		for i, name := range s.Categories {
			ticks = append(ticks, tick{float64(i), name})
		}
	case s.Ticks != nil:
		ticks = s.labelled(slices.Compact(slices.Sorted(slices.Values(s.Ticks))))
	case s.Log && s.high-s.low >= 1:
		ticks = s.logTicks(1, 2, 5)
		if s.high-s.low > 3 || !fits(ticks) {
			ticks = s.logTicks(1)
		}
	default:
		// Of the round steps, take the coarsest that gives enough labels, or else the finest that fits.
		wanted := max(3, int(length/55))
		for _, step := range s.roundSteps() {
			finer := s.multiples(step)
			if len(ticks) >= wanted || (len(ticks) > 0 && !fits(finer)) {
				break
			}
			ticks = finer
		}
	}
	thinned := ticks
	for every := 2; !fits(thinned); every++ {
		thinned = nil
		for i := 0; i < len(ticks); i += every {
			thinned = append(thinned, ticks[i])
		}
	}
	return thinned
}

func (s *scale) limits() (low, high float64) {
	if s.Log {
		return math.Pow(10, s.low), math.Pow(10, s.high)
	}
	return s.low, s.high
}

// roundSteps returns steps of 1, 2 and 5 times a power of ten, from coarse to fine.
func (s *scale) roundSteps() []float64 {
	low, high := s.limits()
	unit := math.Pow(10, math.Floor(math.Log10(high-low)))
	return []float64{5 * unit, 2 * unit, unit, unit / 2, unit / 5, unit / 10}
}

func (s *scale) multiples(step float64) []tick {
	const most = 101
	low, high := s.limits()
	first, last := math.Ceil(low/step-1e-9), math.Floor(high/step+1e-9)
	decimals := int(max(0, -math.Floor(math.Log10(step)+1e-9)))
	var ticks []tick
	for i := 0.0; i <= last-first && i < most; i++ {
		value := (first + i) * step
		text := tickText(value)
		if decimals <= 5 && math.Abs(value) < 1e7 {
			text = minus(Fixed(value, decimals))
		}
		ticks = append(ticks, tick{value, text})
	}
	return ticks
}

func (s *scale) logTicks(multiples ...float64) []tick {
	var values []float64
	for power := math.Floor(s.low); power <= s.high; power++ {
		for _, multiple := range multiples {
			values = append(values, multiple*math.Pow(10, power))
		}
	}
	return s.labelled(values)
}

func (s *scale) labelled(values []float64) []tick {
	var ticks []tick
	for _, value := range values {
		if s.contains(value) {
			ticks = append(ticks, tick{value, tickText(value)})
		}
	}
	return ticks
}

func tickText(value float64) string {
	if value == 0 {
		return "0"
	}
	text := strconv.FormatFloat(value, 'g', 10, 64)
	if math.Abs(value) >= 1e7 {
		exact, _ := strconv.ParseFloat(text, 64)
		text = strconv.FormatFloat(exact, 'e', -1, 64)
	}
	return minus(strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(text))
}

// minus sets a number's hyphens as minus signs.
func minus(number string) string { return strings.ReplaceAll(number, "-", "−") }
