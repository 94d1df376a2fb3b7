package textable

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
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
	"millisec": "ms", "microsec": "µs", "sec.": "s",
	"в": "V", "мв": "mV", "мкв": "µV", "с": "s", "сек": "s", "мс": "ms", "гц": "Hz", "кгц": "kHz",
	"伏": "V", "毫伏": "mV", "微伏": "µV", "秒": "s", "毫秒": "ms", "ミリ秒": "ms", "초": "s",
}

// rareTimeUnits count as units only beside a name of time, as "rms_min" is no column of minutes.
var rareTimeUnits = map[string]string{
	"min": "min", "mins": "min", "minute": "min", "minutes": "min", "мин": "min", "分": "min",
	"h": "h", "hr": "h", "hrs": "h", "hour": "h", "hours": "h", "d": "d", "day": "d", "days": "d",
	"ns": "ns", "nanoseconds": "ns",
}

// TimeUnit returns the usual spelling of a unit of time, or "" for any other text.
func TimeUnit(text string) string {
	if unit, _ := Unit(text); Seconds(unit) != 0 {
		return unit
	}
	return rareTimeUnits[strings.ToLower(strings.TrimSpace(text))]
}

// IsUnit reports whether text is a unit that laboratories use, of any quantity.
func IsUnit(text string) bool {
	unit, known := Unit(text)
	return known || otherUnit.MatchString(unit)
}

var mus = strings.NewReplacer("\u00b5", "u", "\u03bc", "u")

// Unit returns the usual spelling of a unit of voltage, time, length or frequency, and any other text as it is.
func Unit(text string) (unit string, known bool) {
	text = strings.TrimSpace(text)
	unit, known = units[mus.Replace(strings.ToLower(text))]
	if known {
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
	parts, inBrackets := bracketedUnit.FindStringSubmatch(heading), true
	if parts == nil {
		parts, inBrackets = suffixedUnit.FindStringSubmatch(heading), false
	}
	if parts == nil {
		return heading, ""
	}
	// A Cyrillic letter after a space more likely names a channel than gives its unit.
	if !inBrackets && len(parts[2]) == 2 && parts[2][0] >= utf8.RuneSelf && !strings.Contains(heading, ",") {
		return heading, ""
	}
	// Longer words in brackets are remarks, such as "(left)".
	if unit, known := Unit(parts[2]); known || inBrackets && otherUnit.MatchString(unit) {
		return parts[1], unit
	}
	if unit := TimeUnit(parts[2]); unit != "" && slices.Contains(timeKeys, strings.ToLower(parts[1])) {
		return parts[1], unit
	}
	return heading, ""
}

// SplitBrackets separates a heading whose last brackets are known to hold a unit, of whatever kind.
func SplitBrackets(heading string) (name, unit string) {
	heading = strings.TrimSpace(heading)
	open := -1
	if strings.HasSuffix(heading, "]") {
		open = strings.LastIndexByte(heading, '[')
	} else if strings.HasSuffix(heading, ")") {
		open = strings.LastIndexByte(heading, '(')
	}
	if open < 0 {
		return heading, ""
	}
	unit, _ = Unit(heading[open+1 : len(heading)-1])
	return strings.TrimSpace(heading[:open]), unit
}

var otherUnit = regexp.MustCompile(`^(?i:k?N|Nm|k?g|%.*|°.*|rad|a\.?u\.?|counts?|adc|bpm|mmHg|NU|degC|` +
	`N\.?mm?|[km]?Pa|cmH2O|m?L|L/min|W|k?Ohm|[uµ]S|.+/s.?)$`)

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

var timeKeys = []string{
	"time", "t", "times", "timestamp", "timestamps", "seconds", "sec", "elapsedtime", "reltime", "datetime",
	"tiempo", "zeit", "temps", "tempo", "время", "час", "时间", "時間", "時刻", "시간",
}

// NamesTime reports whether a heading's name and unit are those of a column of times.
func NamesTime(name, unit string) bool {
	return Seconds(unit) != 0 || slices.Contains(timeKeys, Key(name))
}

// Seconds returns the length of a unit of time in seconds, or 0 for any other unit.
func Seconds(unit string) float64 { return seconds[unit] }

var seconds = map[string]float64{"d": 86400, "h": 3600, "min": 60, "s": 1, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9}

// Millimetres returns the size of a unit of length in mm, or 0 for any other unit.
func Millimetres(unit string) float64 {
	return map[string]float64{"cm": 10, "mm": 1, "µm": 1e-3}[unit]
}

// Microvolts returns the size of a unit of voltage, however it is spelt, in µV, or 0 for any other unit.
func Microvolts(unit string) float64 {
	unit, _ = Unit(unit)
	return map[string]float64{"V": 1e6, "mV": 1e3, "µV": 1, "nV": 1e-3}[unit]
}
