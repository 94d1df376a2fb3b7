package formats

import (
	"regexp"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/internal/textable"
)

// Biometrics DataLOG gives a line to each channel, and states the rate only beside one that it has resampled:
//
//	Channel 1: 'RF', 5681 values, engineering units: mV, no filters.
func init() {
	register(Entry{Name: "datalog", Title: "Biometrics DataLOG", RealFile: true, text: &textLayout{
		is:    func(top textable.Header) bool { return anyLine(top, datalogChannel.MatchString) },
		table: readDataLOG,
	}})
}

var datalogChannel = regexp.MustCompile(`^"?Channel \d+: '(.*)', \d+ values, engineering units: ([^,]*)`)

func readDataLOG(s *textable.Sheet) (*delimited.Table, error) {
	t, err := delimited.Plain(s)
	if err != nil {
		return nil, err
	}
	var columns []content.Column
	for _, line := range t.Matrix.Preamble {
		if parts := datalogChannel.FindStringSubmatch(line); parts != nil {
			columns = append(columns, signal(parts[1], parts[2], 0))
		}
	}
	rename(t, columns)
	return t, nil
}
