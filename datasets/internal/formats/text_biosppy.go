package formats

import (
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/internal/textable"
)

// BioSPPy lists its columns in one comment:
//
//	# Sampling Rate (Hz):= 1000.00
//	# Labels:= EMG
func init() {
	register(Entry{Name: "biosppy", Title: "BioSPPy", RealFile: true, text: &textLayout{
		is: func(top textable.Header) bool {
			return anyLine(top, func(text string) bool { return strings.HasPrefix(text, biosppyLabels) })
		},
		table: readBioSPPy,
	}})
}

const biosppyLabels = "# Labels:="

func readBioSPPy(s *textable.Sheet) (*delimited.Table, error) {
	t, err := delimited.Plain(s)
	if err != nil {
		return nil, err
	}
	isSeparator := func(r rune) bool { return strings.ContainsRune(" \t,;", r) }
	var columns []content.Column
	for _, line := range t.Matrix.Preamble {
		if labels, ok := strings.CutPrefix(line, biosppyLabels); ok {
			for _, name := range strings.FieldsFunc(labels, isSeparator) {
				columns = append(columns, signal(name, "", 0))
			}
		}
	}
	rename(t, columns)
	return t, nil
}
