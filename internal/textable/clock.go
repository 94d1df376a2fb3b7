package textable

import (
	"bytes"
	"math"
)

// ClockSeconds reads the time of day at the end of a cell, such as 2024-05-01T13:05:07.250+02:00, or returns NaN.
func ClockSeconds(cell []byte) (seconds float64) {
	first := bytes.IndexByte(cell, ':')
	if first < 0 {
		return math.NaN()
	}
	start, end := bytes.LastIndexAny(cell[:first], " T")+1, len(cell)
	if zone := bytes.IndexAny(cell[first:], "Z+- "); zone >= 0 {
		end = first + zone
	}
	clock := cell[start:end]
	if bytes.Count(clock, []byte(":")) > 2 {
		return math.NaN()
	}
	for part := range bytes.SplitSeq(clock, []byte(":")) {
		value, ok := wholeNumber(part, '.')
		if !ok {
			value, ok = wholeNumber(part, ',')
		}
		if !ok || value < 0 || value > 1e6 {
			return math.NaN()
		}
		seconds = 60*seconds + value
	}
	return seconds
}

// PassMidnight adds a day to the times of day that follow each midnight, in place.
func PassMidnight(seconds []float64) {
	const day = 86400
	passed := 0.0
	for i := 1; i < len(seconds); i++ {
		if seconds[i]+passed < seconds[i-1]-day/2 {
			passed += day
		}
		seconds[i] += passed
	}
}
