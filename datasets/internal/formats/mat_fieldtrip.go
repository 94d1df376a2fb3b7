package formats

import (
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/mat"
	"github.com/scanemg/scanemg/electrode"
)

// FieldTrip's raw data is a struct with a cell of each trial, channels × samples; one of its time; and a label
// for each channel.
func init() {
	register(Entry{Name: "fieldtrip", Title: "FieldTrip", RealFile: true, mat: &matLayout{
		is:   func(f *mat.File) bool { return len(fieldTripStructs(f)) > 0 },
		read: readFieldTrip,
	}})
}

func fieldTripStructs(f *mat.File) []string {
	return slices.DeleteFunc(f.Structs("trial.1"), func(name string) bool {
		first, _ := f.Array(name + ".trial.1")
		return !has(f, name+".time.1") || len(f.Texts(name+".label")) != first.Rows
	})
}

func readFieldTrip(f *mat.File) (*content.Content, error) {
	structs := fieldTripStructs(f)
	name := structs[0]
	labels, stated := f.Texts(name+".label"), validRate(f.Scalar(name+".fsample"))
	var trials []*content.Content
	for {
		data, ok := f.Array(fmt.Sprint(name, ".trial.", len(trials)+1))
		if !ok {
			break
		}
		trial := &content.Content{}
		times := electrode.Channel{Name: name + ".time", Unit: "s"}
		times.Samples = f.Values(fmt.Sprint(name, ".time.", len(trials)+1))
		rate := trial.Weigh(stated, content.Statement{Source: name + ".fsample"}, times)
		channels, err := columnsOf(data.Transposed(), rate)
		if err != nil {
			return nil, err
		}
		for i := range min(len(channels), len(labels)) {
			channels[i].Name = labels[i]
		}
		trial.Channels, trials = channels, append(trials, trial)
	}
	c, err := content.Join(trials, "trial")
	if err == nil && len(structs) > 1 {
		c.Doubt(content.SettingChannels,
			fmt.Sprintf("both %s and %s hold trials, and the first is read", name, structs[1]))
	}
	return c, err
}
