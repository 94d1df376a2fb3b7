package wfdb

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

// Seven samples to a frame fit no packing's groups, and the file spans several blocks.
func TestBlocksGiveWhatTheWholeFileHolds(t *testing.T) {
	data := make([]byte, 400_001)
	rand.NewChaCha8([32]byte{1}).Read(data)
	for format, p := range packings {
		if format == differences {
			continue
		}
		signals := []signal{{format: format, perFrame: 2, gain: 1}, {format: format, perFrame: 5, gain: 1}}
		frames := p.count(format, len(data)) / 7
		tracks, err := decode(bytes.NewReader(data), len(data), signals, frames)
		if err != nil || len(tracks[1].samples) != 5*frames {
			t.Fatalf("format %d: %v", format, err)
		}
		for i, got := range tracks[1].samples {
			want := p.sample(data, i/5*7+2+i%5)
			if got != float64(want) && want != -1<<(p.bits-1) {
				t.Fatalf("format %d: sample %d is %g, want %d", format, i, got, want)
			}
		}
	}
}
