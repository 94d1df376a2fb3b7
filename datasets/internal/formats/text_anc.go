package formats

import (
	"math"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/internal/textable"
)

// Motion Analysis's .anc holds a converter's counts. Each channel spans ±Range mV in 2^BitDepth steps:
//
//	File_Type:  Analog R/C ASCII
//	Board_Type: Generic  Polarity:     Bipolar
//	BitDepth:   16       PreciseRate:  2000.000000
//	Name        SOL
//	Rate        2000
//	Range       2500
func init() {
	register(Entry{Name: "anc", Title: "Motion Analysis .anc", RealFile: true, text: &textLayout{
		is: func(top textable.Header) bool {
			return strings.Contains(top.Line(top.Index("filetype")).Text, "Analog R/C")
		},
		table: readANC,
	}})
}

func readANC(s *textable.Sheet) (*delimited.Table, error) {
	header := s.Header()
	setting := func(key string) string {
		isKey := func(cell string) bool { return strings.EqualFold(cell, key) }
		for _, line := range header {
			if i := slices.IndexFunc(line.Cells, isKey); i >= 0 {
				return line.Cell(i + 1)
			}
		}
		return ""
	}
	names, rates, ranges := header.Values("name"), header.Values("rate"), header.Values("range")
	if len(names.Cells) == 0 {
		return nil, lacks("the row Name")
	}
	columns, precise := []content.Column{timeColumn("s")}, delimited.Rate(setting("PreciseRate:"))
	for i, name := range names.Cells {
		rate := delimited.Rate(rates.Cell(i))
		if rate == 0 || math.Abs(precise-rate) < 1 {
			rate = precise
		}
		columns = append(columns, signal(name, "", rate))
	}
	t, err := delimited.Take(s, columns, textable.Shape{})
	if err != nil {
		return nil, err
	}
	bits, _ := textable.ParseNumber(setting("BitDepth:"))
	if !strings.EqualFold(setting("Polarity:"), "Bipolar") || bits < 8 || bits > 32 {
		return t, nil
	}
	for i := range names.Cells {
		millivolts, _ := textable.ParseNumber(ranges.Cell(i))
		if c := &t.Columns[i+1]; millivolts > 0 {
			content.Scale(c.Samples, 2*millivolts/math.Exp2(bits), 0)
			c.Unit, t.Scaled = "mV", true
		}
	}
	return t, nil
}
