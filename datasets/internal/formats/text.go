package formats

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/textable"
)

// openSheet returns a text and its layout, which is nil for an ordinary table.
func openSheet(data []byte, format Format) (*textable.Sheet, *Entry, error) {
	s, err := textable.NewSheet(data, format.Dialect)
	if err != nil || format.named != nil {
		return s, format.named, err
	}
	top := s.Top()
	for _, entry := range table {
		if entry.text != nil && entry.text.is(top) {
			return s, entry, nil
		}
	}
	return s, nil, nil
}

// HasLayout reports whether a file starts as the text that a known program or device exports does.
func HasLayout(path string) bool {
	_, entry, _ := openSheet(textable.WholeLines(input.Head(path, 16<<10)), Format{})
	return entry != nil
}

func checkText(in source, _ int64) error {
	if textable.HoldsWorkbook(in.path, in.data) {
		return nil
	}
	damage := textable.CheckMiddle(in.path, in.data)
	s, entry, err := openSheet(textable.WholeLines(in.data), in.Format)
	if err == nil && entry == nil {
		_, err = s.Matrix()
	}
	if err == nil || errors.Is(err, textable.ErrShortRow) { // the rows go on past the head
		return damage
	}
	return err
}

func readText(f *File, in source) error {
	if textable.IsWorkbook(in.data) {
		f.Format = "xlsx"
	}
	s, entry, err := openSheet(in.data, in.Format)
	if err != nil {
		return err
	}
	f.doubts.DoubtCodePage(s.CodePage)
	if entry == nil {
		f.Text, err = s.Matrix()
		return err
	}
	f.other, err = entry.text.content(s)
	if err == nil {
		f.other.Layout = entry.Name
		return nil
	}
	// A user who says that the file is text may know that it only looks like the layout.
	if in.Name != "text" || in.named != nil {
		return entry.blame(err)
	}
	m, plainErr := s.Matrix()
	if plainErr != nil {
		return entry.blame(err)
	}
	f.Text, f.other = m, nil
	f.doubts.Warn("the file starts as " + entry.Title + " does but does not go on so, and is read as an ordinary table")
	return nil
}

// blame says in which layout a fault was met.
func (e *Entry) blame(err error) error { return fmt.Errorf("read as %s: %w", e.Title, err) }

func (l *textLayout) content(s *textable.Sheet) (*content.Content, error) {
	if l.read != nil {
		return l.read(s)
	}
	var blocks []*content.Content
	for more := true; more; {
		t, err := l.table(s)
		if err != nil {
			return nil, err
		}
		blocks = append(blocks, t.Content())
		more = l.repeats != "" && s.Peek().Key == l.repeats
	}
	footer, err := s.Footer()
	if err != nil {
		return nil, err
	}
	c, err := content.Join(blocks, "block")
	if err != nil {
		return nil, err
	}
	delimited.WarnOfFooter(c, footer)
	return c, nil
}

// StartText reads the first lines of a stream, which show its layout. The table's Matrix can then continue.
func StartText(head []byte, format Format) (*delimited.Table, error) {
	s, entry, err := openSheet(head, format)
	switch {
	case err != nil:
		return nil, err
	case entry == nil:
		return delimited.Plain(s)
	case entry.text.table != nil:
		t, err := entry.text.table(s)
		if err != nil || !t.Scaled {
			return t, err
		}
	}
	return nil, fmt.Errorf("%s cannot be streamed\nconvert it to CSV first", entry.Title)
}

// lacks reports a header without one of its lines.
func lacks(what string) error {
	return fmt.Errorf("the header lacks %s\nexport the file again, with its header", what)
}

func signal(name, unit string, rate float64) content.Column {
	return content.Column{Channel: electrode.Channel{Name: name, Unit: unit, Rate: rate}}
}

func timeColumn(unit string) content.Column {
	return content.Column{Channel: electrode.Channel{Unit: unit}, Use: content.TimeColumn}
}

func counter(name string) content.Column {
	return content.Column{Channel: electrode.Channel{Name: name}, Use: content.SpareColumn}
}

// checkCount warns if a table has fewer samples than its header states.
func checkCount(t *delimited.Table, stated string, held int) {
	if count, ok := textable.ParseNumber(stated); ok && count > float64(held) && count < content.MaxValues {
		t.Header.WarnCutShort(int(count), held, "samples")
	}
}

// anyLine reports whether one of a header's lines passes a test.
func anyLine(top textable.Header, test func(text string) bool) bool {
	return slices.ContainsFunc(top, func(line textable.Line) bool { return test(line.Text) })
}

// rename gives an ordinary table the columns that its header describes, if there are as many.
func rename(t *delimited.Table, columns []content.Column) {
	if len(columns) != len(t.Columns) {
		return
	}
	for i, described := range columns {
		c := &t.Columns[i]
		c.Name, c.Unit, c.Rate = described.Name, cmp.Or(described.Unit, c.Unit), cmp.Or(described.Rate, c.Rate)
		if c.Use != content.TextColumn {
			c.Use = cmp.Or(described.Use, content.UseOf(c.Channel))
		}
	}
}
