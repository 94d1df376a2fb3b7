package classify

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/testenv"
)

// A resumption is an extraction of six recordings that was interrupted.
type resumption struct {
	manifest, out string
	recipe        Recipe
	options       Options
	journal       []byte
	done          int
}

func interruptedExtraction(t testing.TB) *resumption {
	t.Helper()
	recipe, err := ParseRecipe([]byte("[windows]\nsegments = 3\n[[features]]\nfamily = 'time'\nnames = ['rms', 'wl']"))
	needleMust(t, err)
	r := &resumption{manifest: needleManifest(t, 2), out: filepath.Join(t.TempDir(), "table.csv"), recipe: recipe}

	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	var told string
	_, err = Extract(ctx, r.manifest, recipe, r.out, Options{Workers: 1, Warn: func(message string) { told = message },
		Progress: func(stage string, done, _ int) {
			if stage == "extracting" && done == 3 {
				cancel()
			}
		}})
	_, missing := os.Stat(r.out)
	if !errors.Is(err, context.Canceled) || missing == nil || !strings.Contains(told, "table.csv.resume") {
		t.Fatalf("an interruption gave the error %v and the warning %q, and the table's absence is %v",
			err, told, missing)
	}
	r.journal, err = os.ReadFile(r.out + journalSuffix)
	needleMust(t, err)
	// The worker may have been ahead of the progress. A record has a head, 3 starts and 3 rows.
	r.done = 3
	r.journal = r.journal[:len(journalMark)+r.done*(44+3*8+3*2*4)]
	return r
}

// finish resumes from the journal, checks the table against an unbroken run's, and returns the number resumed.
func (r *resumption) finish(t *testing.T) int {
	t.Helper()
	needleMust(t, os.WriteFile(r.out+journalSuffix, r.journal, 0o666))
	size, err := Extract(t.Context(), r.manifest, r.recipe, r.out, r.options)
	needleMust(t, err)
	unbroken := filepath.Join(t.TempDir(), "table.csv")
	_, err = Extract(t.Context(), r.manifest, r.recipe, unbroken, r.options)
	needleMust(t, err)
	got, _ := os.ReadFile(r.out)
	if want, _ := os.ReadFile(unbroken); len(want) == 0 || !bytes.Equal(got, want) {
		t.Errorf("the resumed table is\n%s\nand the unbroken one\n%s", got, want)
	}
	if _, err := os.Stat(r.out + journalSuffix); err == nil {
		t.Error("the journal outlives the table")
	}
	return size.Resumed
}

func TestResumeTakesOnlyWhatStillHolds(t *testing.T) {
	testenv.SkipIfHurried(t)
	for name, c := range map[string]struct {
		change func(*testing.T, *resumption)
		want   int
	}{
		"nothing changed":    {func(*testing.T, *resumption) {}, 3},
		"another classifier": {func(_ *testing.T, r *resumption) { r.recipe.Rule.Method = "knn" }, 3},
		"other windows":      {func(_ *testing.T, r *resumption) { r.recipe.Windows.Segments = 4 }, 0},
		"another seed":       {func(_ *testing.T, r *resumption) { r.options.Seed = 7 }, 0},
		"a torn record":      {func(_ *testing.T, r *resumption) { r.journal = r.journal[:len(r.journal)-5] }, 2},
		"a torn mark":        {func(_ *testing.T, r *resumption) { r.journal = r.journal[:5] }, 0},
		"a flipped bit":      {func(_ *testing.T, r *resumption) { r.journal[len(journalMark)+80] ^= 1 }, 2},
		"zeros at the end": {
			func(_ *testing.T, r *resumption) { r.journal = append(r.journal, make([]byte, 999)...) }, 3,
		},
		"a changed recording": {func(t *testing.T, r *resumption) {
			needleSave(t, filepath.Join(filepath.Dir(r.manifest), "healthy-1.arrow"), needleRecord(0, 9, 0.6, 16384))
		}, 2},
		"an edited manifest": {func(t *testing.T, r *resumption) {
			needleMust(t,
				os.WriteFile(r.manifest, []byte("file,label\nneuropathy-0.arrow,a\nhealthy-1.arrow,b\n"), 0o666))
		}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			r := interruptedExtraction(t)
			c.change(t, r)
			if got := r.finish(t); got != c.want {
				t.Errorf("%d recordings were resumed, want %d", got, c.want)
			}
		})
	}
}

func TestResumeSparesAnotherFileOfItsName(t *testing.T) {
	r := interruptedExtraction(t)
	needleMust(t, os.WriteFile(r.out+journalSuffix, []byte("my notes"), 0o666))
	_, err := Extract(t.Context(), r.manifest, r.recipe, r.out, Options{})
	kept, _ := os.ReadFile(r.out + journalSuffix)
	if err == nil || !strings.Contains(err.Error(), "in the way") || string(kept) != "my notes" {
		t.Errorf("got the error %v, and the file holds %q", err, kept)
	}
}

func TestResumeTellsUnitsAndRatesApart(t *testing.T) {
	var j journal
	seen := map[digest]bool{}
	for _, c := range []electrode.Channel{
		{Unit: "µV", Rate: 1000}, {Unit: "mV", Rate: 1000}, {Unit: "µV", Rate: 2000},
	} {
		c.Samples = []float64{1, 2, 3}
		seen[j.digest([]electrode.Channel{c})] = true
	}
	if len(seen) != 3 {
		t.Errorf("three recordings have %d digests", len(seen))
	}
}

func FuzzJournal(f *testing.F) {
	r := interruptedExtraction(f)
	f.Add(r.journal[len(journalMark):])
	f.Fuzz(func(t *testing.T, records []byte) {
		needleMust(t, os.WriteFile(r.out+journalSuffix, append([]byte(journalMark), records...), 0o666))
		j, err := openJournal(r.out, origin{})
		needleMust(t, err)
		defer j.close(true)
		for key, place := range j.earlier {
			w, found := j.find(key, int(place.Features))
			if found && (len(w.rows) == 0 || len(w.rows) != len(w.starts)) {
				t.Errorf("a record has %d rows and %d starts", len(w.rows), len(w.starts))
			}
		}
	})
}
