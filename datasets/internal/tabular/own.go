package tabular

import (
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/electrode"
)

// columnNames returns the name of each channel's column, which differs from all before it.
func columnNames(channels []electrode.Channel, hasTimes bool) []string {
	names, taken := make([]string, len(channels)), map[string]bool{timeName: hasTimes}
	for i, channel := range channels {
		for names[i] = channel.Name; taken[names[i]]; {
			names[i] += "_"
		}
		taken[names[i]] = true
	}
	return names
}

// applyDescription gives columns what scanemg noted of the channels of their names. Another program may since have
// reordered, renamed or dropped columns and rows, so what the columns show comes first. It returns any doubt.
func applyDescription(d content.Description, columns []content.Column, stored []string, rows int) (doubt string) {
	channels, lengths := d.Outline()
	if len(channels) == 0 {
		return ""
	}
	rate, _ := content.SharedRate(channels)
	names, intact := columnNames(channels, rate > 0), rows == slices.Max(lengths)
	for i := range columns {
		c := &columns[i]
		c.Rate, c.Stated.Source = rate, "the file's metadata"
		if j := slices.Index(names, stored[i]); j >= 0 {
			samples := c.Samples
			c.Channel, c.Use = channels[j], content.SignalColumn
			if intact && len(content.TrimMissing(samples)) <= lengths[j] {
				samples, c.Whole = samples[:lengths[j]], true
			}
			c.Samples = samples
		}
	}
	isTimes := func(c content.Column) bool { return c.Use == content.TimeColumn }
	if !intact && !slices.ContainsFunc(columns, isTimes) && channels[0].Rate != 0 {
		return fmt.Sprintf("the table has %d of the %d rows that it was saved with, and no time column, so its rate "+
			"may have changed", rows, slices.Max(lengths))
	}
	return ""
}

// keepAnnotations times the description's annotations from the first row that is left, and drops those before it.
func keepAnnotations(c *content.Content, d content.Description) {
	for _, annotation := range d.Events() {
		annotation.Onset -= c.Start
		if c.Start == 0 || annotation.Onset+annotation.Duration >= 0 {
			c.Annotations = append(c.Annotations, annotation)
		}
	}
}
