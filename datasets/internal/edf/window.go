package edf

import (
	"fmt"
	"io"
	"slices"
)

// widestSkip is the number of bytes that cost as much to read as another call to the system does.
const widestSkip = 4096

// A window holds the stretch of a file that was read last.
type window struct {
	file       io.ReaderAt
	end        int64 // up to which it may read ahead
	readsAhead bool

	start int64
	data  []byte
}

// at returns some bytes of the file, which last until the next call.
func (w *window) at(offset int64, length int) ([]byte, error) {
	const ahead = 256 << 10
	if offset < w.start || offset+int64(length) > w.start+int64(len(w.data)) {
		size := length
		if w.readsAhead {
			size = max(length, int(min(ahead, w.end-offset)))
		}
		w.start, w.data = offset, slices.Grow(w.data[:0], size)[:size]
		if n, err := w.file.ReadAt(w.data, offset); n < size {
			w.data = w.data[:0]
			return nil, fmt.Errorf("the file changed or failed while it was read: %w", err)
		}
	}
	return w.data[offset-w.start:][:length], nil
}
