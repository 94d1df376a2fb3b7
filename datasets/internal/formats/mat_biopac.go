package formats

import (
	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/datasets/internal/mat"
)

// BIOPAC AcqKnowledge saves data with a column for each channel, their labels and units, and isi, the time between
// samples in isi_units.
func init() {
	register(Entry{Name: "biopac-mat", Title: "Biopac MAT", mat: &matLayout{
		is:   func(f *mat.File) bool { return has(f, "data", "isi") && f.Texts("isi_units") != nil },
		read: readBiopacMAT,
	}})
}

func readBiopacMAT(f *mat.File) (c *content.Content, err error) {
	data, _ := f.Array("data")
	if labels := len(f.Texts("labels")); data.Columns != labels && (data.Rows == labels || data.Rows == 1) {
		data = data.Transposed()
	}
	c = &content.Content{}
	c.Channels, err = columnsOf(data, delimited.RateOfInterval(f.Scalar("isi"), f.Text("isi_units", 0)))
	for i := range c.Channels {
		c.Channels[i].Name, c.Channels[i].Unit = f.Text("labels", i), f.Text("units", i)
	}
	return c, err
}
