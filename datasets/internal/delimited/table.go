// Package delimited reads and writes recordings as tables in text.
package delimited

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/internal/textable"
)

// A Table is rows of numbers whose columns have been described.
type Table struct {
	Matrix  *textable.Matrix
	Columns []content.Column
	// Header holds the doubts and the annotations that come from outside the rows.
	Header content.Content
	// Scaled says that the Columns do not hold the values as they stand in the Matrix.
	Scaled bool
}

// Take reads the next rows of a sheet as the given columns. The shape's own count of them is ignored.
func Take(s *textable.Sheet, columns []content.Column, shape textable.Shape) (*Table, error) {
	shape.Columns = len(columns)
	if err := content.CheckSize(len(columns), 0); err != nil {
		return nil, err
	}
	m, err := s.Rows(shape)
	if err != nil {
		return nil, err
	}
	for i, samples := range m.AllColumns() {
		columns[i].Samples = samples
		if m.IsText[i] && !slices.Contains(shape.Words, i) {
			columns[i].Use = content.TextColumn
		}
	}
	return &Table{Matrix: m, Columns: columns}, nil
}

// Plain takes a whole sheet as an ordinary table.
func Plain(s *textable.Sheet) (*Table, error) {
	m, err := s.Matrix()
	if err != nil {
		return nil, err
	}
	return Describe(m)
}

// rateInHeading matches "EMG (1925.926)", as the Delsys API's example writes it, and "EMG (mV) (2000 Hz)".
var rateInHeading = regexp.MustCompile(`^(.+?)\s*\((\d+[.,]\d+|\d+(?:[.,]\d+)? Hz)\)$`)

// Describe tells the columns of an ordinary table from their headings, their values and the lines above them.
func Describe(m *textable.Matrix) (*Table, error) {
	if err := content.CheckSize(m.Columns, 0); err != nil {
		return nil, err
	}
	t, above := &Table{Matrix: m, Columns: make([]content.Column, m.Columns)}, readPreamble(m)
	if above.conflict != "" {
		t.Header.Doubt(content.SettingRate, above.conflict)
	}
	for i, samples := range m.AllColumns() {
		c := &t.Columns[i]
		c.Rate, c.Stated, c.Samples = above.rate, above.stated, samples
		if m.Header != nil {
			heading := m.Header[i]
			if parts := rateInHeading.FindStringSubmatch(heading); parts != nil {
				heading, c.Rate, c.Stated = parts[1], Rate(parts[2]), content.Statement{}
			}
			c.Name, c.Unit = textable.SplitHeading(heading)
		}
		if m.Units != nil {
			c.Unit = cmp.Or(m.Units[i], c.Unit)
		}
		t.tellUse(i)
		if c.Unit == "" && c.Use == content.SignalColumn {
			c.Unit = above.unit
		}
	}
	return t, nil
}

func (t *Table) tellUse(i int) {
	m, c := t.Matrix, &t.Columns[i]
	// A counter may precede the times.
	leads := m.Columns > i+1 && (i == 0 || i == 1 && t.Columns[0].Use == content.SpareColumn)
	isRamp := leads && m.Rows > m.Columns && content.LooksLikeTimes(c.Samples)
	risesByOne := m.Rows > 1 && c.Samples[m.Rows-1] == c.Samples[0]+float64(m.Rows-1)
	c.Use = content.UseOf(c.Channel)
	switch {
	case m.IsText[i] && m.Words[i] == "" && content.AreClockTimes(c.Samples):
		c.Use, c.Unit = content.TimeColumn, "s"
	case m.IsText[i]:
		c.Use = content.TextColumn
	case c.Use != content.SignalColumn || c.Unit != "":
	case leads && c.Name == "" && risesByOne && (m.Header != nil || isRamp), leads && content.Counts(c.Samples):
		c.Name, c.Use = cmp.Or(c.Name, "index"), content.SpareColumn
	case isRamp && c.Name == "":
		c.Use = content.TimeColumn
	case isRamp && m.Rows >= content.FewestTelling && !content.NamesChannel(c.Name):
		c.Use = content.TimeColumn
		t.Header.Warn("the column " + c.Name + " rises evenly, and is taken for times")
	}
}

// nearlyNumber matches a cell such as "1.5 mV" or "(3.2)", but not a label or a date.
var nearlyNumber = regexp.MustCompile(`^[-+(]?\d+([.,]\d+)?(\)|-|\s*[\pL%°]{1,3})$`)

// Content returns the channels of the table. Its comments, and its words where they are few, become annotations.
func (t *Table) Content() *content.Content {
	m := t.Matrix
	c := content.FromColumns(t.Columns, func(row int) string { return fmt.Sprintf("line %d", m.Line(row)) })
	c.Annotate(words(m))
	c.Annotations = append(c.Annotations, t.Header.Annotations...)
	for _, doubt := range t.Header.Doubts {
		c.Doubt(doubt.Setting, doubt.Text)
	}
	warnOfText(c, m)
	return c
}

// commentMark matches the start of a comment after the last column: # and perhaps, from LabChart, * or a channel's
// number.
var commentMark = regexp.MustCompile(`(^|\s)#(\*|\d+\s)?`)

func words(m *textable.Matrix) (words []content.Word) {
	changes := map[int]int{}
	for _, note := range m.Notes {
		changes[note.Column]++
	}
	for _, note := range m.Notes {
		isComment := note.Column < 0 || note.Column >= m.Columns || strings.HasPrefix(note.Text, "#")
		neverChanges := changes[note.Column] == 1 && note.Row == 0
		isEvent := !neverChanges && content.AreEvents(changes[note.Column], m.Rows)
		if !isComment && (!isEvent || nearlyNumber.MatchString(note.Text)) {
			continue
		}
		for _, text := range commentMark.Split(note.Text, -1) {
			text = strings.TrimSpace(text)
			if text != "" {
				words = append(words, content.Word{Row: note.Row, Text: text})
			}
		}
	}
	return words
}

// WarnOfFooter notes text below the numbers, unless its line is 0.
func WarnOfFooter(c *content.Content, line int) {
	if line != 0 {
		c.Warn(fmt.Sprintf("the text from line %d on, below the numbers, is left out", line))
	}
}

func warnOfText(c *content.Content, m *textable.Matrix) {
	WarnOfFooter(c, m.Footer)
	for i, word := range m.Words {
		if nearlyNumber.MatchString(word) {
			c.Warn(fmt.Sprintf("column %d holds text such as %.40q, and is left out", i+1, word))
		}
	}
	if m.Stray != 0 {
		c.Warn(fmt.Sprintf("line %d: its only cell is not a number, and is read as a missing sample", m.Stray))
	}
}

// Content returns the channels of an ordinary table. One without names, or with more columns than rows, is also a
// bare matrix.
func Content(m *textable.Matrix) (*content.Content, error) {
	named := m.Header != nil || m.Units != nil || slices.Contains(m.IsText, true) || startsWithTimes(m)
	wide := m.Columns > m.Rows && (m.Header == nil || m.Columns > content.MaxChannels)
	c := &content.Content{}
	if named && !wide {
		t, err := Describe(m)
		if err != nil {
			return nil, err
		}
		c = t.Content()
	} else {
		warnOfText(c, m)
	}
	if len(c.Channels) == 0 && !named {
		c.Untimed = words(m)
	}
	if len(c.Channels) == 0 && !named || m.Columns > m.Rows {
		c.Arrays = []content.Array{bare(c, m)}
	}
	return c, nil
}

// bare returns the numbers of a table, less any columns of labels.
func bare(c *content.Content, m *textable.Matrix) content.Array {
	above := readPreamble(m)
	if above.conflict != "" {
		c.Doubt(content.SettingRate, above.conflict)
	}
	a := content.Array{Rows: m.Rows, Columns: m.Columns, Values: m.Values}
	a.Rate, a.Stated, a.Unit = above.rate, above.stated, above.unit
	if slices.Contains(m.IsText, true) {
		a.Values = nil
		for i, value := range m.Values {
			if !m.IsText[i%m.Columns] {
				a.Values = append(a.Values, value)
			}
		}
		a.Columns = len(a.Values) / m.Rows
	}
	return a
}

func startsWithTimes(m *textable.Matrix) bool {
	return m.Columns > 1 && m.Rows > m.Columns && content.LooksLikeTimes(m.Column(0))
}
