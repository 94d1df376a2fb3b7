package shard

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/testenv"
)

var whole = datasets.Schema{
	Kind: "test", Seed: 1, Settings: json.RawMessage(`{"setup":{"noise":5}}`), Columns: []datasets.Column{
		{Name: "unit", Type: datasets.Integer}, {Name: "name", Type: datasets.Text},
		{Name: "half", Type: datasets.Float32},
	},
}

func rows(first, end int, emit func(*datasets.Table) error) error {
	table := datasets.NewTable(whole, end-first)
	for i := range table.Rows() {
		table.Integers(0)[i], table.Texts(1)[i], table.Float32s(2)[i] =
			int64(first+i), fmt.Sprint("u", first+i), float32(first+i)/2
	}
	return emit(table)
}

func quiet(string, int, int) {}

type fataler interface{ Fatal(...any) }

func must(t fataler, err error) {
	if err != nil {
		t.Fatal(err)
	}
}

func job(schema datasets.Schema, count, items int) datasets.Schema {
	schema.Shard = &datasets.Shard{Count: count, Items: items}
	return schema
}

// fill writes all of a job's shards to a folder, and returns their paths.
func fill(t fataler, f Folder) (paths []string) {
	for i := range f.Job.Shard.Count {
		paths = append(paths, f.File(i))
		must(t, Write(paths[i], At(f.Job, i), rows))
	}
	return paths
}

func merge(out string, paths ...string) ([]byte, error) {
	set, err := Gather(context.Background(), paths)
	if err == nil {
		_, err = set.Merge(context.Background(), out, quiet)
	}
	if err != nil {
		return nil, err
	}
	return os.ReadFile(out)
}

func oneRun(t fataler, items int) []byte {
	var file bytes.Buffer
	writer, err := datasets.NewWriter(&file, whole)
	must(t, err)
	must(t, errors.Join(rows(0, items, writer.Write), writer.Close()))
	return file.Bytes()
}

// spoil changes the first byte of some text in a file.
func spoil(t *testing.T, path, text string) {
	content, err := os.ReadFile(path)
	must(t, err)
	content[bytes.Index(content, []byte(text))] ^= 1
	must(t, os.WriteFile(path, content, 0o666))
}

func TestShardsTileTheJobEvenly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := datasets.Shard{Count: rapid.IntRange(1, 500).Draw(t, "count")}
		s.Items = rapid.IntRange(s.Count, 1<<62).Draw(t, "items")
		next := 0
		for s.Index = range s.Count {
			first, end := s.Range()
			if extra := end - first - s.Items/s.Count; first != next || extra < 0 || extra > 1 {
				t.Fatalf("shard %v runs from %d to %d, after %d", s, first, end, next)
			}
			next = end
		}
		if next != s.Items {
			t.Fatalf("the shards end at %d", next)
		}
	})
}

func TestMergeGivesTheBytesOfOneRun(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {12, 12}, {3, 250_000}} { // the last has blocks that straddle shards
		folder := Folder{t.TempDir(), job(whole, size[0], size[1])}
		fill(t, folder)
		must(t, folder.WritePlan())
		got, err := merge(filepath.Join(folder.Path, "all.arrow"), folder.Path)
		if err != nil || !bytes.Equal(got, oneRun(t, size[1])) {
			t.Errorf("%d shards of %d rows differ from one run (%v)", size[0], size[1], err)
		}
	}
}

func TestShardsOfFormat1Merge(t *testing.T) {
	got, err := merge(filepath.Join(t.TempDir(), "all.arrow"), filepath.Join("testdata", "format1"))
	if err != nil || !bytes.Equal(got, oneRun(t, 5)) {
		t.Errorf("the stored shards differ from one run (%v)", err)
	}
}

func TestNoFlippedByteReachesTheTable(t *testing.T) {
	testenv.SkipIfHurried(t)
	folder, want := t.TempDir(), oneRun(t, 3)
	for _, name := range []string{"a.arrow", "b.csv"} {
		path := filepath.Join(folder, name)
		must(t, Write(path, job(whole, 1, 3), rows))
		sound, err := os.ReadFile(path)
		must(t, err)
		unnoticed := 0
		for i := range sound {
			flipped := slices.Clone(sound)
			flipped[i] ^= 1 << (i % 8)
			must(t, os.WriteFile(path, flipped, 0o666))
			got, err := merge(filepath.Join(folder, "all.arrow"), path)
			if err == nil {
				unnoticed++
			}
			if err == nil && !bytes.Equal(got, want) || err != nil && !strings.Contains(err.Error(), path) {
				t.Fatalf("%s, byte %d: the table changed, or the error lacks the name: %v", path, i, err)
			}
		}
		const unread = 12 // Arrow's end-of-stream marker, and padding
		if unnoticed > unread {
			t.Errorf("%s: %d flips went unnoticed", path, unnoticed)
		}
	}
}

func TestEveryFaultIsNamed(t *testing.T) {
	folder := Folder{t.TempDir(), job(whole, 9, 90)}
	paths := fill(t, folder)
	other := folder.Job
	other.Settings = json.RawMessage(`{"setup":{"noise":6},"scans":true}`)
	must(t, Write(paths[0], other, rows)) // the first file is not the one to go by
	spoil(t, paths[1], "u11")
	spoil(t, paths[8], "u88")
	must(t, os.Truncate(paths[3], 700))
	out := filepath.Join(folder.Path, "all.arrow")
	_, err := merge(out, slices.Concat(paths[:4], paths[6:], paths[2:3])...)
	for _, want := range []string{
		"0-of-9.arrow was made with other settings: scans is true, not unset; setup.noise is 6, not 5",
		"1-of-9.arrow: the Arrow file is damaged", "8-of-9.arrow: the Arrow file is damaged",
		"3-of-9.arrow: the Arrow file is truncated",
		"shard 2 of 9 is repeated", "missing: shards 0,3-5 of 9",
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v\nwant %s", err, want)
		}
	}
	if _, err := os.Stat(out); err == nil {
		t.Error("a table was written")
	}
}

func TestAFolderKnowsWhatIsLeftToDo(t *testing.T) {
	folder := Folder{t.TempDir(), job(whole, 4, 40)}
	stranger := Folder{folder.Path, job(whole, 4, 41)}
	must(t, folder.WritePlan())
	if stranger.Claim(false) != nil || stranger.Claim(true) == nil {
		t.Error("a folder without shards should be free unless its job is in the queue")
	}
	paths := fill(t, folder)
	err := stranger.Claim(false)
	if folder.Claim(true) != nil || err == nil || !strings.Contains(err.Error(), "units is 40, not 41") {
		t.Errorf("another job's claim gave %v", err)
	}
	if _, _, err := stranger.Unfinished(t.Context(), []int{0}, quiet); !errors.Is(err, errOtherJob) {
		t.Errorf("another job's shard gave %v", err)
	}
	must(t, os.Rename(paths[0], paths[1]))
	spoil(t, paths[3], "u33")
	unfinished, damage, err := folder.Unfinished(t.Context(), []int{0, 1, 2, 3}, quiet)
	if err != nil || !slices.Equal(unfinished, []int{0, 1, 3}) || len(damage) != 2 {
		t.Errorf("got %v, %v, %v", unfinished, damage, err)
	}
}

func TestMissingKeepsJobsApart(t *testing.T) {
	var tables []*datasets.Reader
	for _, schema := range []datasets.Schema{
		whole, At(job(whole, 2, 9), 0), At(job(whole, 4, 9), 1), At(job(whole, 2, 9), 1),
	} {
		tables = append(tables, datasets.NewTable(schema, 0).Reader())
	}
	if got := Missing(tables); len(got) != 1 || !strings.HasSuffix(got[0], "lacks shards 0,2-3 of 4") {
		t.Errorf("got %q", got)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"0/4", " 3 / 4", "4/4", "-1/4", "0/0", "1", "1/2/3", "0/99999999999999999999"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if s, err := Parse(text); err == nil {
			if again, err := Parse(s.String()); err != nil || again != s || s.Index < 0 || s.Index >= s.Count {
				t.Errorf("%q gave %v", text, s)
			}
		}
	})
}
