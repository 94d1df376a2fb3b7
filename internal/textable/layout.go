package textable

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strings"
)

// A sampled line is one from the top of a table, read before the table's layout is known.
type sampled struct {
	number  int
	line    []byte
	comment bool
	last    bool      // of the file
	values  []float64 // up to the last cell that is not empty
	texts   []int     // the columns that hold words
	numbers int
}

func (m *Matrix) sampleLine(number int, line []byte) sampled {
	s := sampled{number: number, line: line, comment: isComment(line)}
	if s.comment {
		return s
	}
	var plain bool
	s.values, plain = m.doc.appendPlain(make([]float64, 0, len(line)/8), line)
	if plain {
		s.numbers = len(s.values)
		return s
	}
	cells := m.doc.split(nil, line)
	for len(cells) > 1 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	s.values = s.values[:0]
	for i, cell := range cells {
		value, err := m.doc.number(cell)
		s.values = append(s.values, value)
		if err == errNotNumber {
			s.texts = append(s.texts, i)
		} else if len(bytes.Trim(cell, "-")) > 0 { // dashes also fill a row of units
			s.numbers++
		}
	}
	return s
}

// sample reads lines until it is well into the numbers.
func (m *Matrix) sample() []sampled {
	const enoughRows, enoughValues = 200, 1 << 20
	var lines []sampled
	run, values := 0, 0
	for number, line := range m.doc.lines() {
		if run >= enoughRows || len(lines) >= maxTitleRows || values > enoughValues && run > 2 {
			return lines
		}
		s := m.sampleLine(number, line)
		lines, values = append(lines, s), values+len(s.values)
		run++
		if s.numbers == 0 {
			run = 0
		}
	}
	if len(lines) > 0 {
		lines[len(lines)-1].last = true
	}
	return lines
}

// findLayout sets the columns and the header, and returns the index of the first row of data.
func (m *Matrix) findLayout(sample []sampled) (first int, err error) {
	typical := slices.DeleteFunc(slices.Clone(sample), func(s sampled) bool { return s.numbers == 0 })
	if len(typical) == 0 {
		return 0, errNoNumbers
	}
	typical = typical[len(typical)/2:]
	widths := make([]int, len(typical))
	for i, s := range typical {
		widths[i] = len(s.values)
	}
	slices.Sort(widths)
	width := widths[len(widths)/2]
	words, numbers := make([]int, widths[len(widths)-1]), make([]int, widths[len(widths)-1])
	for _, s := range typical {
		for column, value := range s.values {
			if !math.IsNaN(value) {
				numbers[column]++
			}
		}
		for _, column := range s.texts {
			words[column]++
		}
	}
	isText := func(column int) bool {
		// One bad cell in a long line is a fault, not a column of text.
		return column < len(words) && words[column] > 4*numbers[column] &&
			(len(typical) > 1 || column == 0 || width < 100)
	}
	fits := func(s sampled) bool {
		return s.numbers > 0 && !slices.ContainsFunc(s.texts, func(column int) bool {
			// A column of events has a word in a few rows, and is otherwise empty.
			holdsEvents := len(s.texts) < s.numbers && column > 0 && (column >= len(numbers) || numbers[column] == 0)
			return !isText(column) && !holdsEvents
		})
	}

	first = slices.IndexFunc(sample, func(s sampled) bool { return fits(s) && len(s.values) >= width })
	if first < 0 {
		first = slices.IndexFunc(sample, func(s sampled) bool { return s.number == typical[0].number })
	}
	for first > 0 && (fits(sample[first-1]) || m.isFaultyRow(sample[:first], width)) {
		first--
	}
	// Below a header of words, such a row is data.
	numbered := first+1 < len(sample) && numbersColumns(sample[first], sample[first+1]) &&
		(first == 0 || len(sample[first-1].values) != len(sample[first].values))
	if numbered || first+1 < len(sample) && isNumericHeader(sample[first], sample[first+1]) {
		first++
	}
	// Columns that end early are full only at the top.
	m.Columns = max(width, len(sample[first].values))
	m.findHeader(sample[:first])
	if numbered {
		m.Header = nil
	}
	if m.Header == nil && m.doc.separator != ' ' {
		m.Columns = max(m.Columns, len(words))
	}
	m.IsText, m.Words = make([]bool, m.Columns), make([]string, m.Columns)
	for column := range m.IsText {
		m.IsText[column] = isText(column)
		m.sampledNumbers = append(m.sampledNumbers, column < len(numbers) && numbers[column] > 0)
	}
	return first, nil
}

// isFaultyRow reports whether the last of some lines is a row of data with a bad cell,
// which must not pass for a header.
func (m *Matrix) isFaultyRow(lines []sampled, width int) bool {
	s := lines[len(lines)-1]
	if len(s.values) != width || len(s.texts) != 1 || s.numbers == 0 {
		return false
	}
	// A word and then numbers is how a scan's header looks, and how a setting does; but not below another header.
	word := m.doc.split(nil, s.line)[0]
	if !math.IsNaN(s.values[0]) || nearlyZero.Match(word) {
		return true
	}
	if len(lines) == 1 || len(lines[len(lines)-2].texts) != width {
		return false
	}
	name, unit := SplitHeading(m.doc.headings(lines[len(lines)-2].line)[0])
	unitAlone, _ := Unit(name)
	return width > 2 || bytes.ContainsAny(word, "0123456789") || NamesTime(name, unit) || Seconds(unitAlone) != 0
}

// nearlyZero matches a first time that was typed over, such as "about 0", "~0" or "0 s".
var nearlyZero = regexp.MustCompile(`^(?i:about|approx\.?|ca?\.|[~≈<>]|t ?=)? ?0([.,]0*)? ?(m?s|\?)?$`)

// isNumericHeader tells a row of column numbers or positions, beside an empty corner.
func isNumericHeader(s, next sampled) bool {
	if len(s.values) < 2 || s.numbers != len(s.values)-1 || len(s.texts) > 0 ||
		!math.IsNaN(s.values[0]) || len(next.values) == 0 || math.IsNaN(next.values[0]) {
		return false
	}
	rest := s.values[1:]
	if len(rest) < 3 {
		return rest[0] == 0 && rest[len(rest)-1] == float64(len(rest)-1)
	}
	return slices.IsSorted(rest) && rest[0] < rest[1] || slices.IsSortedFunc(rest, func(a, b float64) int {
		return int(math.Copysign(1, b-a))
	})
}

// numbersColumns tells the header 0, 1, 2 and so on, which pandas gives to a bare matrix,
// from data that happens to count.
func numbersColumns(s, next sampled) bool {
	const unmistakable = 8
	for i, value := range s.values {
		if value != float64(i) {
			return false
		}
	}
	hasFraction := func(value float64) bool { return value-math.Floor(value) > 0 }
	return len(s.values) >= unmistakable ||
		len(s.values) > 2 && !bytes.Contains(s.line, []byte(".")) &&
			slices.ContainsFunc(next.values[min(1, len(next.values)):], hasFraction)
}

// findHeader looks upward from the data for a row of units and a row of names.
func (m *Matrix) findHeader(above []sampled) {
	for _, s := range above {
		m.Preamble = append(m.Preamble, string(s.line))
	}
	var commented []string
	for _, s := range slices.Backward(above) {
		if s.comment {
			names := m.doc.headings(uncomment(s.line))
			if commented == nil && m.Columns > 1 && len(names) == m.Columns && !bytes.ContainsAny(s.line, ":=") {
				commented = names
			}
			continue
		}
		names := m.doc.headings(s.line)
		if m.doc.separator == ' ' && m.Columns == 1 {
			names = []string{strings.Join(names, " ")}
		}
		units, known, unknown := unitRow(m.doc.split(nil, s.line))
		if (known > unknown || known+unknown == 0) && m.Units == nil {
			m.Units = units
			continue
		}
		if len(names) == m.Columns || len(names) > m.Columns && m.doc.separator != ' ' {
			m.Header, m.Columns = names, len(names)
		}
		break
	}
	if m.Header == nil {
		m.Header = commented
	}
	if m.Units != nil {
		m.Units = resize(m.Units, m.Columns)
	}
}

func resize(cells []string, n int) []string {
	return append(cells, make([]string, max(0, n-len(cells)))...)[:n]
}

// unitRow returns a row's cells as units, with dashes left out, and how many are and are not known units.
func unitRow(cells [][]byte) (units []string, known, unknown int) {
	units = make([]string, len(cells))
	for i, cell := range cells {
		unit, ok := Unit(string(bytes.Trim(cell, "()[]'-")))
		// A lone "min" or "days" is a unit only beside another.
		rare := TimeUnit(unit)
		if i == 0 && len(rare) > 1 && len(cells) > 1 && IsUnit(string(bytes.Trim(cells[1], "()[]"))) {
			unit, ok = rare, true
		}
		units[i] = unit
		if ok || otherUnit.MatchString(unit) {
			known++
		} else if unit != "" {
			unknown++
		}
	}
	return units, known, unknown
}
