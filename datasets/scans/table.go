package scans

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/internal/arrowfile"
	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/formats"
	"github.com/scanemg/scanemg/datasets/internal/npy"
	"github.com/scanemg/scanemg/datasets/internal/parquetfile"
	"github.com/scanemg/scanemg/datasets/internal/tabular"
	"github.com/scanemg/scanemg/internal/advice"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/textable"
)

// A table has one axis in its header and the other in its first column.
type table struct {
	corner       string
	across, down axis
	body         content.Array
}

// mayHaveAxes rules out most recordings from their first bytes, so that they are not decoded in vain.
func mayHaveAxes(path string) bool {
	head := input.Head(path, 64<<10)
	if bytes.HasPrefix(head, []byte(arrowfile.Magic)) || parquetfile.Starts(head) {
		// A data set may be larger than memory.
		r, err := datasets.Open(path)
		if err != nil {
			return false
		}
		defer r.Close()
		columns := r.Schema().Columns
		return numberHeading.MatchString(columns[len(columns)-1].Name)
	}
	if bytes.HasPrefix(head, []byte("PK")) || bytes.HasPrefix(head, []byte(npy.Magic)) {
		return true
	}
	text, err := textable.Decode(head)
	if err != nil || bytes.Count(text, []byte{'\n'}) < 10 {
		return err == nil && len(text) > 0
	}
	m, err := textable.ParseMatrix(text[:bytes.LastIndexByte(text, '\n')], textable.DetectDecimal)
	if err != nil {
		return false
	}
	_, ok := withAxes(&formats.File{Text: m})
	return ok
}

// numberHeading matches "-1.5", "y=-1.5", "-1.5 mm" and "-1.5 (uV)".
var numberHeading = regexp.MustCompile(`^(?:\pL+\s*=\s*)?([-+−–]?[\d.,]+(?:[eE][-+]?\d+)?)[\s_]*[(\[]?(\pL*)[)\]]?$`)

// headings returns the header of a table that may be a scan, or nil.
func headings(file *formats.File) (header []string) {
	if file.Text != nil {
		return file.Text.Header
	}
	if file.Arrow != nil && file.Arrow.Kind != datasets.KindRecording {
		for _, column := range file.Arrow.Columns {
			header = append(header, column.Name)
		}
	}
	return header
}

// withAxes returns a file's table if its headings after the first are numbers.
func withAxes(file *formats.File) (t table, ok bool) {
	header := headings(file)
	skipped := 0
	if len(header) > 2 && header[0] == "" && !numberHeading.MatchString(header[1]) {
		header, skipped = header[1:], 1 // the row numbers that pandas and R put in front
	}
	if len(header) < 2 {
		return t, false
	}
	if _, isNumber := textable.ParseNumber(header[0]); isNumber {
		return t, false // the column numbers of a bare matrix
	}
	t.corner, t.body.Unit = header[0], "µV"
	if file.Arrow != nil && file.Arrow.Kind == datasets.KindScan {
		t.across.unit = "mm"
	}
	if !t.readHeadings(header[1:]) {
		return t, false
	}
	_, t.down.unit = textable.SplitHeading(t.corner)
	t.across.place = func(i int) string { return fmt.Sprintf("column %d", skipped+i+2) }
	t.down.place = func(i int) string { return fmt.Sprintf("row %d", i+1) }
	column := func(i int) []float64 { return tabular.Numbers(file.Arrow, i) }
	if m := file.Text; m != nil {
		column, t.down.place = m.Column, func(i int) string { return fmt.Sprintf("line %d", m.Line(i)) }
		if m.Units != nil {
			t.down.unit = cmp.Or(m.Units[skipped], t.down.unit)
			if textable.Microvolts(m.Units[skipped+1]) != 0 {
				t.body.Unit = m.Units[skipped+1]
			}
		}
	}
	t.down.values = column(skipped)
	t.body.Rows, t.body.Columns, t.body.ColumnMajor = len(t.down.values), len(t.across.values), true
	for i := range t.body.Columns {
		t.body.Values = append(t.body.Values, column(skipped+i+1)...)
	}
	// Row and column numbers, as pandas saves them, are not times and positions.
	return t, t.body.Rows > 0 && !(t.corner == "" && t.across.counts())
}

// readHeadings takes the axis across, and any units, from headings. It reports whether they are numbers.
func (t *table) readHeadings(headings []string) bool {
	faults, fractions := 0, false
	for _, heading := range headings {
		value, isNumber := 0.0, false
		parts := numberHeading.FindStringSubmatch(heading)
		if parts != nil {
			value, isNumber = textable.ParseNumber(parts[1])
		}
		if !isNumber {
			faults, t.across.values = faults+1, append(t.across.values, math.NaN())
			continue
		}
		t.across.values, fractions = append(t.across.values, value), fractions || value != math.Floor(value)
		if unit, _ := textable.Unit(parts[2]); textable.Microvolts(unit) != 0 {
			t.body.Unit = unit
		} else if unit != "" {
			t.across.unit = unit
		}
	}
	// One slip among many positions is a fault to name. Among whole numbers it is a recording's named channel.
	return faults == 0 ||
		faults == 1 && fractions && len(headings) >= 5 && textable.NamesTime(textable.SplitHeading(t.corner))
}

// countsPositions reports whether the header only numbers the columns. In our own format they are mm even so.
func (t table) countsPositions() bool { return t.across.counts() && t.corner != timeHeading }

// rowsAreSamples tells which axis is time. The corner cannot settle it, as transposing a table leaves it in place.
func (t table) rowsAreSamples() (bool, error) {
	const clearly = 3 // times as many samples as positions
	centred := func(a axis) bool {
		first, last := a.values[0], a.values[len(a.values)-1]
		return math.Abs(first+last) <= math.Abs(last-first)/10
	}
	rows, columns := t.body.Rows, t.body.Columns
	key := textable.Key(t.corner)
	namesPositions := textable.Millimetres(t.down.unit) != 0 || key == "y" || strings.HasPrefix(key, "pos")
	switch {
	case textable.Millimetres(t.across.unit) != 0 || textable.Seconds(t.across.unit) != 0:
		return textable.Seconds(t.across.unit) == 0, nil
	case centred(t.across) != centred(t.down) && min(rows, columns) > 1 &&
		max(rows, columns) < clearly*min(rows, columns):
		return centred(t.across), nil
	case rows >= clearly*columns || rows >= columns && !namesPositions:
		return true, nil
	case centred(t.across) && !centred(t.down) && !namesPositions:
		return true, nil
	case namesPositions || columns >= clearly*rows &&
		(t.across.values[0] == 0 || centred(t.down) || !textable.NamesTime(t.corner, t.down.unit)):
		return false, nil
	}
	return false, advice.GiveRows.Errorf("the table has %d rows and %d columns, and either may be the samples",
		rows, columns)
}

func (t table) sheet(options Options) (s sheet, err error) {
	upright := options.Rows == rowsAreSamples
	if options.Rows == "" {
		upright, err = t.rowsAreSamples()
		if err != nil {
			return s, err
		}
	}
	times, positions := t.down, t.across
	s.Array = t.body
	s.place = func(sample, position int) string { return t.down.place(sample) + ", " + t.across.place(position) }
	if !upright {
		times, positions, s.Array = positions, times, s.Transposed()
		s.place = func(sample, position int) string { return t.down.place(position) + ", " + t.across.place(sample) }
	}

	// The unit in the corner may be that of either axis.
	if textable.Seconds(times.unit) == 0 && textable.Seconds(positions.unit) != 0 ||
		textable.Millimetres(times.unit) != 0 {
		times.unit, positions.unit = positions.unit, times.unit
	}
	if err := s.setTimes(times, options); err != nil {
		return s, err
	}
	if upright && t.countsPositions() || positions.counts() && options.Step != 0 && options.Step != 1 {
		return s, nil
	}
	return s, s.setPositions(positions, options)
}
