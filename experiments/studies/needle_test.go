package studies

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// needleTable writes six records for each of five subjects of three classes. The first
// two features follow the class loosely and the subject closely; the third is noise.
func needleTable(t *testing.T, segments int) string {
	rng, entry := rand.New(rand.NewPCG(1, 2)), 0
	var text strings.Builder
	text.WriteString("entry,recording,label,subject,window_start,ch1.mode1.rms,ch1.mode2.rms,ch1.mode2.zc\n")
	for subject := range 15 {
		class := subject % 3
		a, b := float64(class)+0.7*rng.NormFloat64(), float64((class+1)%3)+0.7*rng.NormFloat64()
		for range 6 {
			entry++
			for segment := range segments {
				fmt.Fprintf(&text, "%d,r%d,c%d,s%d,%d,%f,%f,%f\n", entry, entry, class, subject, segment,
					a+0.01*rng.NormFloat64(), b+0.01*rng.NormFloat64(), rng.NormFloat64())
			}
		}
	}
	return needleFile(t, text.String())
}

func needleFile(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "data.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestNeedleShowsWhatASplitByRecordHides(t *testing.T) {
	r := runNamed(t, "needle", Options{Manifest: needleTable(t, 10), Sizes: map[string]int{needleRepeats.Name: 1}})
	var lda, tree, byRecord, bySubject float64
	_, err := fmt.Sscanf(r.Findings[0].Measured,
		"By record: LDA %f%%, tree %f%%, 1-NN %f%%. By subject, 1-NN has %f%%.", &lda, &tree, &byRecord, &bySubject)
	if err != nil || byRecord < 99 || bySubject > 85 {
		t.Errorf("measured %q (%v)", r.Findings[0].Measured, err)
	}
	expectFailures(t, r, 4, "98.1 to 99.2%", "vote over ten segments", "rank tests")
	if !strings.HasPrefix(r.Findings[3].Measured, "A mean of 2 are kept") || len(r.page().Figures()) != 3 {
		t.Errorf("measured %q, with %d figures", r.Findings[3].Measured, len(r.page().Figures()))
	}
}

func TestNeedleRefusesDataThatItCannotSplit(t *testing.T) {
	study, _ := Find("needle")
	for want, path := range map[string]string{
		"no column named subject": needleFile(t, "file,label\ndata.csv,healthy\n"),
		"as many segments":        needleTable(t, 3),
	} {
		_, err := study.Run(t.Context(), Options{Manifest: path, Sizes: map[string]int{needleRepeats.Name: 1}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}
