package formats

import (
	"bytes"
	"flag"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/textable"
)

var damages = flag.Int("damages", 20, "how many damaged copies of each sample to read")

// Sizes, counts and addresses are damaged more often by chance than a fuzzer's first minutes manage.
func TestDamagedSamplesAreReadOrRefused(t *testing.T) {
	const longest = 40 << 10
	if testing.Short() {
		t.Skip("it reads a thousand files")
	}
	paths, _ := filepath.Glob("../../recordings/testdata/[clv]*/*")
	if len(paths) < 50 {
		t.Fatalf("there are %d samples", len(paths))
	}
	for _, path := range paths {
		sound, err := input.Read(path)
		filetest.Check(t, err)
		values := []byte{0, 1, 2, 3, 8, 0x7f, 0x80, 0xff}
		if textable.IsText(sound) {
			sound, values = sound[:min(len(sound), 700)], []byte("\n\t ,;#\"0-.e9")
		}
		rng := rand.New(rand.NewPCG(1, uint64(len(sound))))
		for i := 0; i < *damages && len(sound) <= longest; i++ {
			data := bytes.Clone(sound)
			for range 1 + rng.IntN(4) {
				data[rng.IntN(1+rng.IntN(len(data)))] = values[rng.IntN(len(values))]
			}
			file := &File{Paths: []string{"a"}}
			if file.decode(source{data: data, path: "a"}) != nil {
				continue
			}
			if c, err := file.Content(); err == nil {
				checkContent(t, c)
			}
		}
	}
}
