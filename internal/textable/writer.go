package textable

import (
	"bufio"
	"io"
	"math"
	"strconv"
	"strings"
)

// A Writer writes CSV, cell by cell, in which text stays text when a spreadsheet opens it.
type Writer struct {
	out *bufio.Writer
	row []byte // each cell is followed by a comma
}

// NewWriter returns a writer to out. Call Flush at the end.
func NewWriter(out io.Writer) *Writer { return &Writer{out: bufio.NewWriterSize(out, 1<<16)} }

// Text adds cells of text. One that a spreadsheet would run as a formula gets
// an apostrophe in front, which this package's reader takes off again.
func (w *Writer) Text(cells ...string) {
	for _, text := range cells {
		if looksLikeFormula(text) {
			text = "'" + text
		}
		if strings.ContainsAny(text, ",;\t\"\r\n#%") ||
			strings.HasPrefix(text, "//") || text != strings.TrimSpace(text) {
			text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		w.row = append(append(w.row, text...), ',')
	}
}

// looksLikeFormula looks past apostrophes, so that taking one off is never ambiguous.
func looksLikeFormula(text string) bool {
	text = strings.TrimLeft(text, "' ")
	if text == "" || !strings.ContainsRune("=+-@\t\r", rune(text[0])) {
		return false
	}
	value, err := strconv.ParseFloat(text, 64)
	return err != nil || math.IsInf(value, 0)
}

// Float64 adds a number, with the fewest digits that give it back. NaN is written as such.
func (w *Writer) Float64(value float64) { w.float(value, 64) }

// Float32 is Float64 for single precision.
func (w *Writer) Float32(value float32) { w.float(float64(value), 32) }

func (w *Writer) float(value float64, bits int) {
	format := byte('g')
	if size := math.Abs(value); size >= 1e-5 && size < 1e15 {
		format = 'f'
	}
	w.row = append(strconv.AppendFloat(w.row, value, format, -1, bits), ',')
}

// Int adds a whole number.
func (w *Writer) Int(value int) { w.row = append(strconv.AppendInt(w.row, int64(value), 10), ',') }

// EndRow ends a row, and returns the first error of any write so far.
func (w *Writer) EndRow() error {
	if len(w.row) <= 1 {
		w.row = append(w.row[:0], `"",`...) // an empty line would be skipped
	}
	w.row[len(w.row)-1] = '\n'
	_, err := w.out.Write(w.row)
	w.row = w.row[:0]
	return err
}

// Flush writes out the rows that have been ended.
func (w *Writer) Flush() error { return w.out.Flush() }
