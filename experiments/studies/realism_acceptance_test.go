//go:build acceptance

package studies

import (
	"testing"

	"github.com/scanemg/scanemg/internal/testenv"
)

func TestRealismOnAlgiers(t *testing.T) {
	study, err := Find("realism")
	if err != nil {
		t.Fatal(err)
	}
	options := Options{
		Manifest: testenv.Path(t, "data/algiers-needle/manifest.csv"),
		Sizes:    map[string]int{"subjects": 25, "draws": 5, "decomposed": 1},
		Seed:     1,
	}
	result, err := study.Run(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	// The medians and the transfer must hold. The other findings are reported whatever they are.
	for _, finding := range result.Findings[:realismMeasures+1] {
		t.Log(finding.Claim, finding.Measured)
		if !finding.Reproduced {
			t.Errorf("not confirmed: %s", finding.Claim)
		}
	}
}
