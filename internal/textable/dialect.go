package textable

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/scanemg/scanemg/internal/advice"
)

// endsInWords matches a setting such as "0,5 msec/sample".
var endsInWords = regexp.MustCompile(`^\d+,\d+ \pL`)

// separators are listed from the least to the most likely to occur inside a cell.
const separators = "\t;|, "

// sampleLines returns the starts of some lines that lie well below any titles.
func (d *document) sampleLines() [][]byte {
	const enoughLines, enoughBytes, longest = 1000, 256 << 10, 300
	var lines [][]byte
	total := 0
	for _, line := range d.lines() {
		if isComment(line) {
			continue
		}
		total += len(line)
		if len(line) > longest {
			line = bytes.TrimSpace(line)
			line = line[:min(len(line), longest)]
			line = line[:max(bytes.LastIndexAny(line, "\t;| "), 0, bytes.LastIndexByte(line, ','))]
		}
		lines = append(lines, line)
		if len(lines) == enoughLines || total > enoughBytes {
			break
		}
	}
	return lines[max(len(lines)/2, len(lines)-30):]
}

// detectSeparator picks, of the separators that most lines have, the one that leaves the largest share of numbers.
func (d *document) detectSeparator() error {
	if d.separator != 0 {
		return nil
	}
	lines := d.sampleLines()
	// In a short file the sample reaches up into the header, whose words must not outvote the rows.
	if rows := slices.DeleteFunc(slices.Clone(lines), startsWithLetter); len(rows) > 1 {
		lines = rows
	}
	best, bestShare := byte(' '), -1.0
	for _, separator := range []byte(separators) {
		if separator == ',' && d.decimal == DecimalComma {
			continue
		}
		trial := document{separator: separator}
		var split, filled, numbers int
		for _, line := range lines {
			cells := trial.split(nil, line)
			if len(cells) > 1 {
				split++
			}
			for _, cell := range cells {
				if point, comma := readings(cell); !isMissing(cell) {
					filled++
					if !math.IsNaN(point) || !math.IsNaN(comma) {
						numbers++
					}
				}
			}
		}
		share := float64(numbers) / float64(max(filled, 1))
		if share > bestShare && (separator == ' ' || 2*split > len(lines)) {
			best, bestShare = separator, share
			d.spaced = separator == ' ' && 2*split > len(lines)
		}
	}
	d.separator = best
	hasSeveral := func(line []byte) bool { return !startsWithLetter(line) && bytes.Count(line, []byte{','}) > 1 }
	if best == ',' && d.decimal == DetectDecimal && !slices.ContainsFunc(lines, hasSeveral) {
		return d.settleLoneCommas()
	}
	return nil
}

func startsWithLetter(line []byte) bool {
	first, _ := utf8.DecodeRune(line)
	return unicode.IsLetter(first)
}

// settleLoneCommas decides whether lines such as 12,5 hold one number or two.
func (d *document) settleLoneCommas() error {
	var header []byte
	rows, afterWhole := 0, false
	for _, line := range d.lines() {
		line = bytes.TrimSpace(line)
		if isComment(line) {
			continue
		}
		if _, ok := wholeNumber(line, ','); !ok {
			first, _, _ := bytes.Cut(line, []byte{','})
			_, startsWithNumber := ParseNumber(string(first))
			if startsWithNumber && (rows > 0 || !endsInWords.Match(line)) {
				return nil // no single number looks like this
			} else if rows == 0 {
				header = line
			}
			continue
		}
		whole, fraction, hasComma := bytes.Cut(line, []byte{','})
		rows++
		if hasComma && (len(fraction) == 0 || len(whole) == 0) {
			return nil
		}
		if afterWhole || string(whole) == "-0" || len(fraction) > 1 && fraction[0] == '0' {
			d.separator, d.decimal, d.certain = ' ', DecimalComma, true
			return nil
		}
		// A row without a comma shows one column, unless it is the last or the header has two:
		// then it may be cut short.
		afterWhole = !hasComma && len(d.split(nil, header)) < 2
	}
	switch {
	case rows == 0 || len(d.split(nil, header)) > 1:
		return nil
	case header != nil:
		d.separator, d.decimal, d.certain = ' ', DecimalComma, true
		return nil
	}
	return advice.GiveColumnCount.Errorf("each line may be one number with a decimal comma, or two whole numbers")
}

// detectDecimal lets the cells that can be read in only one way vote on the decimal mark.
func (d *document) detectDecimal() {
	const enoughVotes, enoughCells = 300, 200_000
	if d.decimal != DetectDecimal {
		return
	}
	d.decimal = DecimalPoint
	if d.separator == ',' && !bytes.Contains(d.text, []byte{'"'}) || !bytes.Contains(d.text, []byte{','}) {
		d.certain = true
		return
	}
	var points, commas, seen int
	var cells [][]byte
	for _, line := range d.lines() {
		if isComment(line) {
			continue
		}
		cells = d.split(cells[:0], line)
		for _, cell := range cells[:min(len(cells), enoughCells)] {
			if !bytes.ContainsAny(cell, ".,") {
				continue
			}
			if point, comma := readings(cell); math.IsNaN(comma) && !math.IsNaN(point) {
				points++
			} else if math.IsNaN(point) && !math.IsNaN(comma) {
				commas++
			}
		}
		// The first row may be a header of numbers, saved in another way than the rest.
		seen += len(cells)
		if points+commas >= max(enoughVotes, 3*len(cells)) || seen > enoughCells {
			break
		}
	}
	// Semicolons separate cells where commas are decimal.
	if commas > points || points == 0 && d.separator == ';' {
		d.decimal = DecimalComma
	}
	d.certain = commas+points > 0
}
