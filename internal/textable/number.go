package textable

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/scanemg/scanemg/internal/advice"
)

var (
	errNotNumber = errors.New("is not a number\ncorrect it, or leave the cell empty if the value is missing")
	errAmbiguous = advice.GiveDecimalMark.Errorf("may have a decimal comma or a comma between thousands")
)

var powersOfTen = [...]float64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12,
	1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

// scanNumber reads a plain number at the start of text, and returns its length, or 0 if there is none.
// The result is correctly rounded: a mantissa below 2^53 and a power of ten up to 22 are both exact.
func scanNumber(text []byte, mark byte) (value float64, length int) {
	i, sign := 0, 1.0
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		i, sign = 1, float64(',')-float64(text[0]) // the comma lies between the two signs
	}
	var mantissa uint64
	start, exponent := i, 0
	for ; i < len(text) && text[i]-'0' <= 9; i++ {
		mantissa = mantissa*10 + uint64(text[i]-'0')
	}
	digits := i - start
	if i < len(text) && text[i] == mark {
		i++
		for start = i; i < len(text) && text[i]-'0' <= 9; i++ {
			mantissa = mantissa*10 + uint64(text[i]-'0')
		}
		digits, exponent = digits+i-start, start-i
	}
	if digits == 0 {
		return 0, 0
	}
	if i+1 < len(text) && text[i]|0x20 == 'e' {
		power, n := scanExponent(text[i+1:])
		if n > 0 {
			i, exponent = i+1+n, exponent+power
		}
	}
	switch {
	case digits > 19 || mantissa >= 1<<53 || exponent < -22 || exponent > 22:
		return parseLong(text[:i], mark)
	case exponent < 0:
		return sign * float64(int64(mantissa)) / powersOfTen[-exponent], i
	}
	return sign * float64(int64(mantissa)) * powersOfTen[exponent], i
}

func scanExponent(text []byte) (power, length int) {
	i := 0
	if text[0] == '-' || text[0] == '+' {
		i++
	}
	start := i
	for ; i < len(text) && text[i]-'0' <= 9; i++ {
		power = min(power*10+int(text[i]-'0'), 1e6)
	}
	if i == start {
		return 0, 0
	}
	if text[0] == '-' {
		power = -power
	}
	return power, i
}

func parseLong(text []byte, mark byte) (float64, int) {
	if mark != '.' {
		text = bytes.Replace(text, []byte{mark}, []byte{'.'}, 1)
	}
	value, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		return 0, 0
	}
	return value, len(text)
}

func wholeNumber(cell []byte, mark byte) (float64, bool) {
	value, length := scanNumber(cell, mark)
	return value, length == len(cell) && length > 0
}

var spreadsheetErrors = []string{"#N/A", "#NUM!", "#DIV/0!", "#VALUE!", "#REF!", "#NV"}

func startsWithSpreadsheetError(line []byte) bool {
	return slices.ContainsFunc(spreadsheetErrors, func(name string) bool { return bytes.HasPrefix(line, []byte(name)) })
}

// isMissing reports whether a cell is one of the ways to write that there is no finite value.
func isMissing(cell []byte) bool {
	if len(cell) == 0 || len(cell) > len("-infinity") {
		return len(cell) == 0
	}
	switch strings.TrimLeft(strings.ToLower(string(cell)), "+-") {
	case "", "nan", "na", "n/a", "<na>", "null", "none", "?", ".", "inf", "infinity":
		return true
	}
	return startsWithSpreadsheetError(cell)
}

var (
	typographic = strings.NewReplacer("\u2212", "-", "\u2013", "-",
		"\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'")
	groupedPlain  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([ ']\d{3})+([.,]\d+)?$`)
	groupedCommas = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`)
	groupedPoints = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$`)
)

// plain takes the typography out of a number: its minus signs, thin spaces and full-width digits.
func plain(text string) string { return width.Fold.String(typographic.Replace(text)) }

// readings returns a cell's value with a decimal point and with a decimal comma. Each is NaN where it makes no sense.
func readings(cell []byte) (point, comma float64) {
	if len(cell) > 400 || !bytes.ContainsFunc(cell, unicode.IsDigit) {
		return math.NaN(), math.NaN()
	}
	text := strings.TrimPrefix(strings.TrimSpace(plain(string(cell))), "'")
	if strings.ContainsAny(text, " '") && groupedPlain.MatchString(text) {
		text = strings.NewReplacer(" ", "", "'", "").Replace(text)
	}
	read := func(text string, mark byte, group string, grouped *regexp.Regexp) float64 {
		if strings.Contains(text, group) && grouped.MatchString(text) {
			text = strings.ReplaceAll(text, group, "")
		}
		if value, ok := wholeNumber([]byte(text), mark); ok {
			return value
		}
		return math.NaN()
	}
	return read(text, '.', ",", groupedCommas), read(text, ',', ".", groupedPoints)
}

// number returns a cell's value, which is NaN if it is missing.
func (d *document) number(cell []byte) (float64, error) {
	if value, ok := wholeNumber(cell, byte(d.decimal)); ok {
		return value, nil
	}
	if isMissing(cell) {
		return math.NaN(), nil
	}
	usual, other := readings(cell)
	if d.decimal == DecimalComma {
		usual, other = other, usual
	}
	switch {
	case math.IsNaN(usual) && math.IsNaN(other):
		return usual, errNotNumber
	case math.IsNaN(usual):
		return other, nil
	case !math.IsNaN(other) && other != usual && !d.certain:
		return math.NaN(), errAmbiguous
	}
	return usual, nil
}

// ParseNumber reads a number that stands alone, as in a heading. Either mark is a decimal mark.
func ParseNumber(text string) (value float64, ok bool) {
	if value, ok := wholeNumber([]byte(text), '.'); ok {
		return value, true
	}
	return wholeNumber([]byte(strings.Replace(strings.TrimSpace(plain(text)), ",", ".", 1)), '.')
}
