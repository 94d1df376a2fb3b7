package formats

import (
	"regexp"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/internal/textable"
)

// Delsys EMGworks describes each channel in a line, and gives each its own times:
//
//	Label: Soleus: EMG 1 Sampling frequency: 1.925926e+003 Number of points: 963 start: 0.0 Unit: V Domain Unit: s
//	X[s],"Soleus: EMG 1"
func init() {
	register(Entry{Name: "emgworks", Title: "Delsys EMGworks", RealFile: true, text: &textLayout{
		is:    func(top textable.Header) bool { return anyLine(top, emgworksLabel.MatchString) },
		table: readEMGworks,
	}})
}

var emgworksLabel = regexp.MustCompile(`^"?Label:\s*(.*?)\s*Sampling frequency:\s*(\S+)\s+` +
	`Number of points:\s*(\d+).*?\sUnit:\s*(.*?)\s*(?:Domain Unit:.*)?$`)

func readEMGworks(s *textable.Sheet) (*delimited.Table, error) {
	type label struct{ name, rate, points, unit string }
	var labels []label
	header := s.Header()
	for _, line := range header {
		if parts := emgworksLabel.FindStringSubmatch(line.Text); parts != nil {
			labels = append(labels, label{strings.Join(strings.Fields(parts[1]), " "), parts[2], parts[3], parts[4]})
		}
	}
	headings := header.Line(len(header) - 1)
	if emgworksLabel.MatchString(headings.Text) {
		return nil, lacks("the row of headings")
	}
	var columns []content.Column
	var points []string
	for _, heading := range headings.Cells {
		name, unit := textable.SplitHeading(heading)
		// Of the labels that a heading starts with, the longest is its own: EMG 10, and not EMG 1.
		own := -1
		for i, l := range labels {
			if strings.HasPrefix(strings.ToLower(heading), strings.ToLower(l.name)) &&
				(own < 0 || len(l.name) > len(labels[own].name)) {
				own = i
			}
		}
		switch {
		case strings.HasPrefix(heading, "X[") || strings.HasPrefix(heading, "X ["):
			columns, points = append(columns, timeColumn("s")), append(points, "")
		case own < 0:
			column := signal(name, unit, 0)
			column.Use = content.UseOf(column.Channel)
			columns, points = append(columns, column), append(points, "")
		default:
			l := labels[own]
			columns, points = append(columns, signal(l.name, l.unit, delimited.Rate(l.rate))), append(points, l.points)
			labels = slices.Delete(labels, own, own+1)
		}
	}
	t, err := delimited.Take(s, columns, textable.Shape{Ragged: true})
	if err != nil {
		return nil, err
	}
	cutShort := false
	for i, stated := range points {
		count, isStated := textable.ParseNumber(stated)
		held := len(content.TrimMissing(t.Columns[i].Samples))
		if isStated && !cutShort && count > float64(held) {
			cutShort = true
			checkCount(t, stated, held)
		} else if isStated {
			dropFilling(t.Columns, i, count)
		}
	}
	return t, nil
}

// dropFilling ends a slow channel, and its own times, where Delsys has filled it out with zeros.
func dropFilling(columns []content.Column, i int, count float64) {
	isValue := func(x float64) bool { return x < 0 || x > 0 }
	samples := columns[i].Samples
	if !(count >= 1 && count < float64(len(samples))) || slices.ContainsFunc(samples[int(count):], isValue) {
		return
	}
	columns[i].Samples = samples[:int(count)]
	if i > 0 && columns[i-1].Use == content.TimeColumn &&
		!slices.ContainsFunc(columns[i-1].Samples[int(count):], isValue) {
		columns[i-1].Samples = columns[i-1].Samples[:int(count)]
	}
}
