package formats

import (
	"math"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/mat"
	"github.com/scanemg/scanemg/electrode"
)

// ADInstruments LabChart saves all samples in one vector, data. Matrices with a row for each channel and a column
// for each block cut it up (datastart and dataend, from 1, or −1 for nothing) and give the samplerate and, through
// unittextmap, the unittext. Data of 16 bits is (data + scaleoffset) × scaleunits.
func init() {
	register(Entry{Name: "labchart-mat", Title: "LabChart MAT", mat: &matLayout{
		is:   func(f *mat.File) bool { return has(f, "data", "datastart", "dataend", "samplerate") },
		read: readLabChartMAT,
	}})
}

func readLabChartMAT(f *mat.File) (*content.Content, error) {
	data := f.Values("data")
	starts, _ := f.Array("datastart")
	if err := content.CheckSize(starts.Rows, 0); err != nil {
		return nil, err
	}
	var blocks []*content.Content
	taken := 0
	for b := range starts.Columns {
		block := &content.Content{}
		for i := range starts.Rows {
			item := func(name string) float64 {
				if values := f.Values(name); len(values) == len(starts.Values) {
					return values[b*starts.Rows+i]
				}
				return math.NaN()
			}
			first, last := item("datastart"), item("dataend")
			if first < 0 {
				continue
			}
			if !(first >= 1 && last >= first && last <= float64(len(data))) || taken+int(last-first) >= len(data) {
				return nil, errLacksVariables
			}
			channel := electrode.Channel{
				Name: f.Text("titles", i), Unit: f.Text("unittext", place(item("unittextmap"))),
				Rate: validRate(item("samplerate")), Samples: data[int(first)-1 : int(last) : int(last)],
			}
			if gain := item("scaleunits"); !math.IsNaN(gain + item("scaleoffset")) {
				channel.Samples = scaled(channel.Samples, gain, gain*item("scaleoffset"))
			}
			block.Channels, taken = append(block.Channels, channel), taken+len(channel.Samples)
		}
		blocks = append(blocks, block)
	}
	takeLabChartComments(f, blocks)
	return content.Join(blocks, "block")
}

// takeLabChartComments reads com, whose columns are the channel, the block, the tick, the type and the row of comtext.
func takeLabChartComments(f *mat.File, blocks []*content.Content) {
	comments, _ := f.Array("com")
	tickRates := f.Values("tickrate")
	for i := 0; i < comments.Rows && comments.Columns == 5; i++ {
		comment := comments.Row(i)
		b := place(comment[1])
		if b >= 0 && b < min(len(blocks), len(tickRates)) && content.ValidRate(tickRates[b]) &&
			math.Abs(comment[2]) < 1e15 {
			onset, text := comment[2]/tickRates[b], f.Text("comtext", place(comment[4]))
			blocks[b].Annotations = append(blocks[b].Annotations, electrode.Annotation{Onset: onset, Text: text})
		}
	}
}
