package experiments

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/scanemg/scanemg/features"
)

func designOf(t *testing.T, text string) (*Design, error) {
	path := filepath.Join(t.TempDir(), "design.csv")
	must(0, os.WriteFile(path, []byte(text), 0o666))
	return ReadDesign(path)
}

func TestADesignGivesAUnitForEachRow(t *testing.T) {
	d := must(designOf(t, "arm;N0;r0 (mm);gain;noise;density\nleft;3;0,25;1;0;9\nright;40;1,5;1;0;9\n"))
	g := Generation{Simulation: DefaultSimulation(), Seed: 1, Units: d.Units(), Design: d}
	g.Simulation.Features = features.ProfileSet
	table := must(GenerateTable(t.Context(), g))
	got := fmt.Sprint(table.Float32s(table.Index("n0")), table.Float32s(table.Index("r0")),
		table.Texts(table.Index("arm")), d.Replaced())
	if got != "[3 40] [0.25 1.5] [left right] [density]" {
		t.Error(got)
	}

	// A row depends on no other, and its conditions reach its scan.
	g.Design, g.First, g.Units = must(designOf(t, "arm,n0,r0,gain,noise\nleft,9,0.1,1,7\nright,40,1.5,3,0\n")), 1, 1
	louder, peak := must(GenerateTable(t.Context(), g)), table.Index("max_amplitude")
	ratio := louder.Number(0, peak) / table.Number(1, peak)
	if !(math.Abs(ratio-3) <= 1e-4) ||
		louder.Text(0, table.Index("arm")) != "right" {
		t.Errorf("a gain of 3 makes the peak %g times as high", ratio)
	}
	if string(louder.Settings) == string(table.Settings) {
		t.Error("the shards of two designs would merge")
	}
}

func TestFaultsOfADesign(t *testing.T) {
	for text, want := range map[string]string{
		"n0,r0\n3,0.2\n2.5,0.2\n": "row 2, column n0: n0 (number of fibres) must be a whole number",
		"n0,r0\n3,0.2\n4,\n":      `row 2, column r0: "" is not a number`,
		"n0,r0\n3,0.2\n4,wide\n":  `row 2, column r0: "wide" is not a number`,
		"n0,r0 (um)\n3,200\n":     "is in µm\ngive it in mm",
		"n0,N0\n3,3\n":            "both give n0",
		"fibres,radius\n3,1\n":    "no column is named after a parameter",
		"n0,r0\n":                 "no rows",
	} {
		_, err := designOf(t, text)
		wantError(t, err, want)
	}
}
