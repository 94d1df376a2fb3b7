package needle

import (
	"fmt"
	"strconv"

	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/potentials"
)

// Notice goes with every result that people read.
const Notice = "These results are for research and are not a diagnosis."

// UnitRows returns a header, and a row of text for each unit.
func (r Result) UnitRows() [][]string {
	rows := [][]string{{"unit"}}
	for _, m := range measures {
		rows[0] = append(rows[0], report.Label(m.title, m.unit))
	}
	for _, unit := range r.Units {
		row := []string{strconv.Itoa(unit.ID)}
		for _, m := range measures {
			row = append(row, report.Fixed(m.of(unit), m.decimals))
		}
		rows = append(rows, row)
	}
	return rows
}

// RecordingRows returns a header, and a row of text for each result, with the means over its units.
func RecordingRows(results []Result) [][]string {
	rows := [][]string{{"recording", "channel", "units", "explained", "amplitude (µV)", "duration (ms)"}}
	if results[0].Score != nil {
		rows[0] = append(rows[0], "accuracy")
	}
	rows[0] = append(rows[0], "")
	for _, r := range results {
		row := []string{r.Name(), r.Channel, strconv.Itoa(len(r.Units)), report.Percent(r.Explained), "–", "–"}
		if len(r.Units) > 0 {
			row[4] = report.Fixed(meanOf(r.Units, amplitudeOf), 0)
			row[5] = report.Fixed(meanOf(r.Units, durationOf), 1)
		}
		if r.Score != nil {
			row = append(row, report.Percent(r.Score.Accuracy))
		}
		row = append(row, "")
		if r.TooDense {
			row[len(row)-1] = "too dense"
		}
		rows = append(rows, row)
	}
	return rows
}

func amplitudeOf(u potentials.Unit) float64 { return u.Amplitude }

func durationOf(u potentials.Unit) float64 { return u.Duration }

func meanOf(units []potentials.Unit, of func(potentials.Unit) float64) (mean float64) {
	for _, unit := range units {
		mean += of(unit) / float64(len(units))
	}
	return mean
}

// Finding sums results up in a sentence or two.
func Finding(results []Result) string {
	var units, discharges, dense int
	var total potentials.Score
	for _, r := range results {
		for _, unit := range r.Units {
			units, discharges = units+1, discharges+len(unit.Discharges)
		}
		if r.TooDense {
			dense++
		}
		if r.Score != nil {
			total.True, total.Found = total.True+r.Score.True, total.Found+r.Score.Found
			total.False += r.Score.False
		}
	}
	finding := fmt.Sprintf("%d motor units with %d discharges", units, discharges)
	switch units {
	case 0:
		finding = "No motor unit"
	case 1:
		finding = fmt.Sprintf("1 motor unit with %d discharges", discharges)
	}
	switch {
	case len(results) > 1:
		finding += fmt.Sprintf(" in %d signals, of which %d too dense to decompose whole", len(results), dense)
	case units > 0:
		finding += fmt.Sprintf(", for %s of the high-passed energy", report.Percent(results[0].Explained))
	}
	if len(results) == 1 && dense == 1 {
		finding += "; the recording is too dense to decompose whole"
	}
	if all := total.True + total.False; all > 0 {
		finding += fmt.Sprintf(". Accuracy is %s: %d of %d true discharges are found, with %d false",
			report.Percent(float64(total.Found)/float64(all)), total.Found, total.True, total.False)
	}
	return finding + "."
}
