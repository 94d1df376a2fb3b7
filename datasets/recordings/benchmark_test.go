package recordings

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
	"github.com/scanemg/scanemg/electrode"
)

// benchmarkFile reads a recording, beside the time to load its file's bytes.
func benchmarkFile(b *testing.B, name, path string) {
	info, err := os.Stat(path)
	filetest.Check(b, err)
	b.Run(name+"/bytes", func(b *testing.B) {
		for b.Loop() {
			filetest.Read(b, path)
		}
	})
	b.Run(name+"/recording", func(b *testing.B) {
		b.ReportAllocs()
		b.SetBytes(info.Size())
		for b.Loop() {
			read(b, path, Options{})
		}
	})
}

// BenchmarkReadEDF reads 8 channels at 2 kHz.
func BenchmarkReadEDF(b *testing.B) {
	for _, minutes := range []int{6, 60} {
		channel := sample(minutes * 60 * 2000).Channels[0]
		channel.Rate = 2000
		path := filepath.Join(b.TempDir(), "a.edf")
		filetest.Check(b, Write(path, &electrode.Recording{Channels: slices.Repeat([]electrode.Channel{channel}, 8)}))
		benchmarkFile(b, fmt.Sprint(minutes, "min"), path)
	}
}

// BenchmarkReadText reads 8 channels at 2 kHz. The rate in MB/s stays the same at ten times the size.
func BenchmarkReadText(b *testing.B) {
	for _, minutes := range []int{1, 10} {
		e, second := export{8, minutes * 60 * 2000, 2000, "mV"}, export{8, 2000, 2000, "mV"}
		texts := map[string]string{
			"plain":  "time_s\t" + e.each("\t", e.name) + "\n" + e.body(e.timed),
			"blocks": strings.Repeat(layouts["labchart"](second), minutes*60),
			"vicon":  layouts["vicon"](e),
		}
		for _, name := range []string{"plain", "blocks", "vicon"} {
			benchmarkFile(b, fmt.Sprint(name, "/", minutes, "min"), filetest.Write(b, "a.txt", texts[name]))
		}
	}
}
