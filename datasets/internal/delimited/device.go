package delimited

import (
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/internal/textable"
)

// A device is what the lines above the numbers say.
type device struct {
	rate         float64
	unit         string
	names, units []string
	// signals, unless nil, names the columns that are not counters or digital inputs.
	signals []string
}

var (
	statedRate = regexp.MustCompile(`(?i)(?:sampl\w*[ _]*(?:rate|freq\w*)|\bfs\b|^\W*(?:rate|frequency)\b)[\s_]*[(\[]?(k?hz)?[)\]]?[\s:=,;"]*(\d+(?:[.,]\d+)?(?:e\+?\d+)?)[\s,;]*(k?hz)?`)
	perSecond  = regexp.MustCompile(`(\d+) samples per second`)
	statedUnit = regexp.MustCompile(`(?i)^\W*units?[\s:=,;]+([^\s,;"]+)`)
	// BioSPPy lists its columns in one line, and Biometrics DataLOG gives a line to each.
	biosppyLabels  = regexp.MustCompile(`^# Labels:=\s*(.*)`)
	datalogChannel = regexp.MustCompile(`^"?Channel \d+: '(.*)', \d+ values, engineering units: ([^,]*)`)
)

func readPreamble(lines []string) (d device) {
	for i, line := range lines {
		if d.readOpenSignals(line) {
			continue
		}
		if parts := statedRate.FindStringSubmatch(line); parts != nil && d.rate == 0 {
			if d.rate = parseRate(parts[2]); strings.EqualFold(parts[1], "khz") || strings.EqualFold(parts[3], "khz") {
				d.rate *= 1000
			}
		} else if parts := perSecond.FindStringSubmatch(line); parts != nil && d.rate == 0 {
			d.rate = parseRate(parts[1])
		} else if i > 0 && strings.Trim(lines[i-1], "\",;\t ") == "Devices" { // Vicon Nexus
			d.rate = parseRate(strings.Trim(line, "\",;\t "))
		}
		if parts := statedUnit.FindStringSubmatch(line); parts != nil && textable.Microvolts(parts[1]) != 0 {
			d.unit = parts[1]
		}
		if parts := biosppyLabels.FindStringSubmatch(line); parts != nil {
			d.names = strings.Fields(parts[1])
			d.units = make([]string, len(d.names))
		} else if parts := datalogChannel.FindStringSubmatch(line); parts != nil {
			d.names, d.units = append(d.names, parts[1]), append(d.units, parts[2])
		}
	}
	return d
}

// parseRate returns 0 for text that is no rate.
func parseRate(text string) float64 {
	text = strings.TrimSuffix(text, " Hz")
	if whole, rest, ok := strings.Cut(strings.ReplaceAll(text, ".", ","), ","); ok && rest == "000" && len(whole) <= 2 {
		return 0 // 2,000 and 2.000 may be two thousand or two
	}
	if rate, ok := textable.ParseNumber(text); ok && content.ValidRate(rate) {
		return rate
	}
	return 0
}

// readOpenSignals reads the line of JSON in which OpenSignals describes each device.
func (d *device) readOpenSignals(line string) bool {
	type description struct {
		Rate     float64  `json:"sampling rate"`
		Columns  []string `json:"column"`
		Labels   []string `json:"label"`
		Position int      `json:"position"`
	}
	var devices map[string]description
	if text, ok := strings.CutPrefix(line, "# {"); !ok || json.NewDecoder(strings.NewReader("{"+text)).Decode(&devices) != nil {
		return false
	}
	for _, one := range slices.SortedFunc(maps.Values(devices), func(a, b description) int { return a.Position - b.Position }) {
		if content.ValidRate(one.Rate) {
			d.rate = one.Rate
		}
		// The analogue channels come last. Their labels are the user's, and their column names the device's.
		d.signals = append(d.signals, one.Columns[max(0, len(one.Columns)-len(one.Labels)):]...)
		d.names = append(d.names, one.Columns...)
	}
	d.units = make([]string, len(d.names))
	return true
}
