package formats

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/internal/textable"
)

// OpenSignals, for BITalino and PLUX, describes each device in a line of JSON:
//
//	# {"20:16:02:26:60:88": {"column": ["nSeq", "I1", "A1"], "label": ["A1"], "sampling rate": 1000, "position": 0}}
func init() {
	register(Entry{Name: "opensignals", Title: "OpenSignals", RealFile: true, text: &textLayout{
		is: func(top textable.Header) bool {
			return anyLine(top,
				func(text string) bool { return strings.HasPrefix(text, `# {"`) && strings.Contains(text, `": {"`) })
		},
		table: readOpenSignals,
	}})
}

type openSignalsDevice struct {
	Rate     float64  `json:"sampling rate"`
	Columns  []string `json:"column"`
	Labels   []string `json:"label"`
	Position int      `json:"position"`
}

func readOpenSignals(s *textable.Sheet) (*delimited.Table, error) {
	t, err := delimited.Plain(s)
	if err != nil {
		return nil, err
	}
	var devices map[string]openSignalsDevice
	for _, line := range t.Matrix.Preamble {
		if text, ok := strings.CutPrefix(line, "# {"); ok {
			decoder := json.NewDecoder(strings.NewReader("{" + text))
			_ = decoder.Decode(&devices) // without them the table is an ordinary one
		}
	}
	var columns []content.Column
	byPosition := func(a, b openSignalsDevice) int { return cmp.Compare(a.Position, b.Position) }
	for _, device := range slices.SortedFunc(maps.Values(devices), byPosition) {
		for i, name := range device.Columns {
			column := signal(name, "", validRate(device.Rate))
			// The analogue channels come last. Their labels are the user's, and their column names the device's.
			if i < len(device.Columns)-len(device.Labels) {
				column.Use = content.SpareColumn
			}
			columns = append(columns, column)
		}
	}
	rename(t, columns)
	return t, nil
}
