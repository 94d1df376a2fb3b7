package formats

import (
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/internal/textable"
)

// BTS Bioengineering's .emt states one unit for all its tracks:
//
//	BTS ASCII format
//	Measure unit:  mV
//	Frequency:     1000 Hz
//	Frames:        600
//	Frame  Time  Right Soleus
func init() {
	register(Entry{Name: "bts", Title: "BTS .emt", RealFile: true, text: &textLayout{
		is: func(top textable.Header) bool {
			return anyLine(top, func(text string) bool { return strings.HasPrefix(text, "BTS ASCII") }) &&
				top.Index("frame") >= 0
		},
		table: readBTS,
	}})
}

func readBTS(s *textable.Sheet) (*delimited.Table, error) {
	header := s.Header()
	names := header.Values("frame").Cells
	if len(names) < 2 {
		return nil, lacks("the row that starts with Frame and Time")
	}
	unit, rate := header.Values("measureunit").Cell(0), delimited.Rate(header.Values("frequency").Cell(0))
	columns := []content.Column{counter("Frame"), timeColumn("s")}
	for _, name := range names[1:] {
		columns = append(columns, signal(name, unit, rate))
	}
	t, err := delimited.Take(s, columns, textable.Shape{})
	if err == nil {
		checkCount(t, header.Values("frames").Cell(0), t.Matrix.Rows)
	}
	return t, err
}
