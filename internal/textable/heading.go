package textable

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

var units = map[string]string{
	"v": "V", "volt": "V", "volts": "V",
	"mv": "mV", "millivolt": "mV", "millivolts": "mV",
	"uv": "µV", "microvolt": "µV", "microvolts": "µV", "microv": "µV",
	"nv": "nV",
	"s":  "s", "sec": "s", "secs": "s", "second": "s", "seconds": "s",
	"ms": "ms", "msec": "ms", "millisecond": "ms", "milliseconds": "ms",
	"us": "µs", "usec": "µs", "microseconds": "µs",
	"mm": "mm", "um": "µm", "cm": "cm", "m/s": "m/s", "mm/ms": "m/s",
	"hz": "Hz", "khz": "kHz", "deg": "deg",
}

var mus = strings.NewReplacer("\u00b5", "u", "\u03bc", "u")

// Unit returns the usual spelling of a unit of voltage, time, length or frequency, and any other text as it is.
func Unit(text string) (unit string, known bool) {
	text = strings.TrimSpace(text)
	if unit, known = units[mus.Replace(strings.ToLower(text))]; known {
		return unit, true
	}
	return text, false
}

var (
	wideBrackets  = strings.NewReplacer("\uff08", "(", "\uff09", ")")
	bracketedUnit = regexp.MustCompile(`^(.*?)\s*[(\[]([^()\[\]]*)[)\]]$`)
	suffixedUnit  = regexp.MustCompile(`^(.+?)(?:\s+in\s+|[\s_/,]+)([^\s_,]+)$`)
)

// SplitHeading separates a heading such as "EMG (mV)", "Force [N]" or "time_ms" into its name and its unit.
func SplitHeading(heading string) (name, unit string) {
	heading = strings.TrimSpace(wideBrackets.Replace(heading))
	if parts := bracketedUnit.FindStringSubmatch(heading); parts != nil {
		// Longer words in brackets are remarks, such as "(left)".
		if unit, known := Unit(parts[2]); known || otherUnit.MatchString(unit) {
			return parts[1], unit
		}
	} else if parts := suffixedUnit.FindStringSubmatch(heading); parts != nil {
		if unit, known := Unit(parts[2]); known {
			return parts[1], unit
		}
	}
	return heading, ""
}

var otherUnit = regexp.MustCompile(`^(?i:k?N|Nm|k?g|%.*|°.*|rad|a\.?u\.?|counts?|adc|bpm|mmHg|NU|degC|.+/s.?)$`)

// Key returns a heading's name in a form to compare: in lower case, with only its letters and digits.
func Key(heading string) string {
	if parts := bracketedUnit.FindStringSubmatch(strings.TrimSpace(heading)); parts != nil && parts[1] != "" {
		heading = parts[1]
	} else if name, _ := SplitHeading(heading); name != "" {
		heading = name
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
}

var timeKeys = []string{"time", "t", "times", "timestamp", "timestamps", "seconds", "sec", "tiempo", "zeit", "temps", "elapsedtime", "reltime"}

// NamesTime reports whether a heading's name and unit are those of a column of times.
func NamesTime(name, unit string) bool {
	return Seconds(unit) != 0 || slices.Contains(timeKeys, Key(name))
}

// Seconds returns the length of a unit of time in seconds, or 0 for any other unit.
func Seconds(unit string) float64 { return map[string]float64{"s": 1, "ms": 1e-3, "µs": 1e-6}[unit] }

// Millimetres returns the size of a unit of length in mm, or 0 for any other unit.
func Millimetres(unit string) float64 {
	return map[string]float64{"cm": 10, "mm": 1, "µm": 1e-3}[unit]
}

// Microvolts returns the size of a unit of voltage, however it is spelt, in µV, or 0 for any other unit.
func Microvolts(unit string) float64 {
	unit, _ = Unit(unit)
	return map[string]float64{"V": 1e6, "mV": 1e3, "µV": 1, "nV": 1e-3}[unit]
}
