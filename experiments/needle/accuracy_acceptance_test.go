//go:build acceptance

package needle

import (
	"testing"

	"github.com/scanemg/scanemg/experiments/synth"
	"github.com/scanemg/scanemg/internal/testenv"
)

func run(t testing.TB, o Options, paths ...string) []Result {
	t.Helper()
	job, err := Open(paths, o)
	if err != nil {
		t.Fatal(err)
	}
	results, err := job.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return results
}

const expertRecord = "data/emglab-r00108/R00108.hea"

func TestAgainstAnExpertDecomposition(t *testing.T) {
	results := run(t, Options{Truth: Beside}, testenv.Path(t, expertRecord))
	t.Log(Finding(results))
	if results[0].Score.True != 659 || results[0].Score.Accuracy < 0.86 {
		t.Error("the floor is 86% of 659 discharges")
	}
}

func BenchmarkExpertRecord(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		run(b, Options{}, testenv.Path(b, expertRecord))
	}
}

// What is not called too dense has to be nearly right, and what is must hold little that is false.
func TestOnSyntheticRecordingsAtASlightEffort(t *testing.T) {
	kind := synth.DefaultNeedle()
	kind.Effort, kind.NeuropathyEffort = 2.5, 1
	summary, err := synth.Write(t.Context(), kind,
		synth.Options{Subjects: 3, Seed: 1}, synth.Files{Folder: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	var whole struct{ found, all int }
	var given, wrong int
	for _, r := range run(t, Options{Truth: Beside}, summary.Manifest) {
		t.Logf("%s: %s", r.File, Finding([]Result{r}))
		given, wrong = given+r.Score.Found+r.Score.False, wrong+r.Score.False
		if !r.TooDense {
			whole.found, whole.all = whole.found+r.Score.Found, whole.all+r.Score.True+r.Score.False
		}
	}
	if whole.all < 1000 || 100*whole.found < 85*whole.all || 100*wrong > 5*given {
		t.Errorf("where not too dense, the accuracy is %d/%d; in all, %d of %d are false",
			whole.found, whole.all, wrong, given)
	}
}

func TestDurationsRiseFromMyopathyToNeuropathy(t *testing.T) {
	var previous float64
	for _, records := range [][]string{ // one of each of three people
		{"M03BB01", "M05BB51", "M07BB01"}, {"C01BB51", "C03BB51", "C05BB51"}, {"A01BB01", "A03BB51", "A05BB51"},
	} {
		var mean float64
		for _, record := range records {
			units := run(t, Options{}, testenv.Path(t, "data/n2001-biceps/N2001"+record+".hea"))[0].Units
			mean += meanOf(units, durationOf) / float64(len(records))
		}
		t.Logf("%v: %.1f ms", records, mean)
		if mean <= previous {
			t.Errorf("that is no longer than %.1f ms", previous)
		}
		previous = mean
	}
}
