package datasets

import (
	"fmt"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
)

func TestSelect(t *testing.T) {
	table := sampleTable(130, 10_000) // in three blocks
	schema := Schema{Kind: "other", Columns: []Column{{Name: "label"}, {Name: "unit", Role: Feature}}}
	r, err := table.Reader().Select(schema, func(row int) bool { return slices.Contains([]int{0, 4, 5, 129}, row) })
	filetest.Check(t, err)
	got, err := r.Table()
	filetest.Check(t, err)
	text := fmt.Sprint(r.Blocks(), r.Rows(), got.Integers(1), got.WithRole(Feature), got.Texts(0)[0])
	if text != "2 4 [-2 2 3 127] [1]sano" {
		t.Error(text)
	}
	_, err = table.Reader().Select(Schema{Columns: []Column{{Name: "absent"}}}, nil)
	filetest.WantError(t, err, `there is no column "absent"`)
}
