package formats

import (
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/mat"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// OT Biolab saves Data with a column for each channel, a Description of each such as "Grid (1)[mV]", their
// SamplingFrequency, and their Time. Data and Time may each lie in a cell.
func init() {
	register(Entry{Name: "otb-mat", Title: "OT Biolab MAT", RealFile: true, mat: &matLayout{
		is: func(f *mat.File) bool {
			return has(f, "SamplingFrequency") && has(f, outOfCell(f, "Data")) && f.Texts("Description") != nil
		},
		read: readOTB,
	}})
}

func outOfCell(f *mat.File, name string) string {
	if has(f, name) {
		return name
	}
	return name + ".1"
}

func readOTB(f *mat.File) (c *content.Content, err error) {
	data, _ := f.Array(outOfCell(f, "Data"))
	descriptions := f.Texts("Description")
	if data.Columns != len(descriptions) && data.Rows == len(descriptions) {
		data = data.Transposed()
	}
	c = &content.Content{}
	if has(f, "Data.2") {
		c.Doubt(content.SettingChannels, "Data has several cells, of which the first is read")
	}
	times := electrode.Channel{Name: "the variable Time", Unit: "s", Samples: f.Values(outOfCell(f, "Time"))}
	rate := c.Weigh(validRate(f.Values("SamplingFrequency")[0]), content.Statement{Source: "SamplingFrequency"}, times)
	c.Channels, err = columnsOf(data, rate)
	for i := range min(len(c.Channels), len(descriptions)) {
		channel := &c.Channels[i]
		channel.Name = descriptions[i]
		if strings.HasSuffix(channel.Name, "]") {
			channel.Name, channel.Unit = textable.SplitBrackets(channel.Name)
		}
	}
	return c, err
}
