package input

import (
	"bytes"
	"compress/gzip"
	"io"
	"slices"
	"testing"
)

func pack(data []byte) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	w.Write(data)
	w.Close()
	return packed.Bytes()
}

// FuzzUnpack holds unpack to the standard library, whatever size a file claims.
func FuzzUnpack(f *testing.F) {
	small := pack([]byte("1,2\n"))
	f.Add(small)
	f.Add(small[:len(small)-3])
	f.Add(pack(make([]byte, 100_000)))
	f.Add(slices.Concat(pack([]byte("several parts\n")), small))
	f.Fuzz(func(t *testing.T, data []byte) {
		got, err := unpack(data)
		if !gzipped(data) || err == ErrUnpacksTooFar {
			return
		}
		var want []byte
		unpacker, wantErr := gzip.NewReader(bytes.NewReader(data))
		if wantErr == nil {
			want, wantErr = io.ReadAll(unpacker)
		}
		if wantErr == nil && err != nil || err == nil && !bytes.HasPrefix(got, want) {
			t.Errorf("got %d bytes and %v; want %d and %v", len(got), err, len(want), wantErr)
		}
	})
}
