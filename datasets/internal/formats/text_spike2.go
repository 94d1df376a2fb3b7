package formats

import (
	"regexp"
	"slices"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// CED Spike2's spreadsheet text heads each channel with its number and its title. There are no units:
//
//	"Time"  "1 EMG"  "2 Force"  "31 Keyboard"
func init() {
	register(Entry{Name: "spike2", Title: "Spike2 text", text: &textLayout{
		is: func(top textable.Header) bool {
			headings := top.Line(top.Index("time"))
			return len(headings.Cells) > 1 &&
				!slices.ContainsFunc(headings.Cells[1:min(len(headings.Cells), 20)], isNoSpike2Heading)
		},
		table: readSpike2Text,
	}})
}

// spike2Heading also matches the memory and virtual channels, such as m1 and v1.
var spike2Heading = regexp.MustCompile(`^[mv]?\d{1,4}[a-z]? (\pL.*)$`)

// isNoSpike2Heading also rules out a scan's position, such as "1 mm".
func isNoSpike2Heading(heading string) bool {
	parts := spike2Heading.FindStringSubmatch(heading)
	return parts == nil || textable.IsUnit(parts[1]) && parts[1] != "G"
}

func readSpike2Text(s *textable.Sheet) (*delimited.Table, error) {
	t, err := delimited.Plain(s)
	if err != nil {
		return nil, err
	}
	for i := range t.Columns {
		c := &t.Columns[i]
		parts := spike2Heading.FindStringSubmatch(c.Name)
		// An event channel is written as a count in each row. One that counts nothing passes for a flat signal.
		if parts == nil || !slices.ContainsFunc(c.Samples, func(x float64) bool { return x > 0 }) {
			continue
		}
		if content.UseOf(electrode.Channel{Name: parts[1], Samples: c.Samples}) == content.MarkerColumn {
			c.Use = content.MarkerColumn
		}
	}
	return t, nil
}
