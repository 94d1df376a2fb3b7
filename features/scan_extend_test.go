package features

import (
	"slices"
	"testing"

	"github.com/scanemg/scanemg/electrode"
)

func TestANewFeatureIsOneCall(t *testing.T) {
	defer func(before []scanDefinition) { scanSets = before }(scanSets)
	first := Feature{"first_sample", "µV"}
	extendScanSet("longer", ProfileSet, []Feature{first}, func(dst []float32, scan *electrode.Scan) []float32 {
		return append(dst, scan.Row(0)[0])
	})

	scan := electrode.NewScan(electrode.DefaultGrid())
	scan.Row(0)[0] = 7
	extract := func(set ScanSet) []float32 {
		extractor, err := NewScanExtractor(set, scan.Grid())
		if err != nil {
			t.Fatal(err)
		}
		return extractor.Extract(nil, scan)
	}
	if got, want := extract("longer"), append(extract(ProfileSet), 7); !slices.Equal(got, want) {
		t.Errorf("the values are %v, want %v", got, want)
	}
	if got := ScanSet("longer").Features(); !slices.Equal(got, append(ProfileSet.Features(), first)) {
		t.Errorf("the features are %v", got)
	}
	if !slices.Contains(ScanSets(), "longer") {
		t.Error("the set is not listed")
	}
}
