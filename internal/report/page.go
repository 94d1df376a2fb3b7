// Package report writes the tool's reports: one HTML file that needs no network,
// with figures that can also be saved as SVG or PNG.
//
// A report is described as plain data. A Page holds sections, a Section holds
// blocks (Text, Warning, List, Table, Verdicts, Figure), a Figure holds plots, and a Plot
// holds layers (Line, Points, Boxes, Bars, Estimates, Heat, Spans, Guide).
// Every string is plain text and is escaped. Values that are not finite are left out.
package report

import (
	"math"
	"strconv"
	"strings"
)

// A Page is a whole report.
type Page struct {
	Title    string
	Finding  string // the result in a sentence or two; it stands first
	Sections []Section
}

// Add appends a section.
func (p *Page) Add(title string, blocks ...Block) {
	p.Sections = append(p.Sections, Section{Title: title, Blocks: blocks})
}

// A Section is a heading, which may be empty, and what stands under it.
type Section struct {
	Title  string
	Blocks []Block
	Folded bool // shown on request; for detail that would bury the finding
}

// A Block is a Text, Warning, List, Table, Verdicts or Figure.
type Block interface {
	writeHTML(out *htmlWriter)
}

// Text is a paragraph.
type Text string

// A Warning is a paragraph that gives a reason to doubt the result.
type Warning string

// A List is a list with bullets.
type List []string

// A Table is rows of text. Columns of numbers are set flush right.
type Table struct {
	Caption string
	Header  []string // may be nil, for a table of names and values
	Rows    [][]string
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// missing stands for a value that is not a number.
const missing = "–"

// Number formats a value to three significant digits, but keeps all of a whole part.
func Number(value float64) string {
	size := math.Abs(value)
	switch {
	case !finite(value):
		return missing
	case size == 0:
		return "0"
	case size >= 100 && size < 1e9:
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return strconv.FormatFloat(value, 'g', 3, 64)
}

// Fixed formats a value with so many decimals, and never as a negative zero.
func Fixed(value float64, decimals int) string {
	if !finite(value) {
		return missing
	}
	text := strconv.FormatFloat(value, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// Percent formats a share of one as a percentage with one decimal.
func Percent(share float64) string {
	if !finite(share) {
		return missing
	}
	return Fixed(100*share, 1) + "%"
}

// Label joins a quantity and its unit, which may be empty, as "name (unit)".
func Label(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}

func finite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }
