package modelfile

import (
	"bytes"
	"encoding/binary"
	"flag"
	"hash/crc32"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the file of the current format")

type settings struct{ Layers int }

func sample(t testing.TB) []byte {
	f, err := New(Estimator, 2, settings{3}, Fact{"layers", "3"})
	if err != nil {
		t.Fatal(err)
	}
	Put(f, "weights", []float32{1, -2.5})
	Put(f, "none", []float32(nil))
	Put(f, "means", []float64{math.Pi})
	Put(f, "spoiled", []float64{math.NaN()})
	var content bytes.Buffer
	if err := f.Write(&content); err != nil {
		t.Fatal(err)
	}
	return content.Bytes()
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func TestFormat1(t *testing.T) {
	const path = "testdata/format1.model"
	if *update {
		if err := os.WriteFile(path, sample(t), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if stored, _ := os.ReadFile(path); !bytes.Equal(stored, sample(t)) {
		t.Error("the bytes written have changed")
	}
	f, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	header, _ := Decode[settings](f, Estimator, 2)
	weights, _ := Get[float32](f, "weights", 2)
	means, _ := Get[float64](f, "means", AnyLength)
	if header.Layers != 3 || f.Summary[0].Value != "3" ||
		!slices.Equal(weights, []float32{1, -2.5}) || !slices.Equal(means, []float64{math.Pi}) {
		t.Errorf("read %v, %v, %v and %v", header, f.Summary, weights, means)
	}

	_, err = Decode[settings](f, Estimator, 1)
	wantError(t, err, "newer scanemg")
	_, err = Decode[settings](f, Classifier, 2)
	wantError(t, err, `kind "estimator"`)
	_, err = Get[float32](f, "weights", 3)
	wantError(t, err, "2 values in place of 3")
	_, err = Get[float64](f, "weights", 2)
	wantError(t, err, "lacks")
	_, err = Get[float64](f, "spoiled", 1)
	wantError(t, err, "NaN")
}

func TestEveryCutAndFlipIsFound(t *testing.T) {
	whole := sample(t)
	for i := 1; i < len(whole); i++ {
		_, err := Read(bytes.NewReader(whole[:i]))
		wantError(t, err, "truncated")
		flipped := slices.Clone(whole)
		flipped[i] ^= 4
		if _, err := Read(bytes.NewReader(flipped)); err == nil {
			t.Errorf("a flip in byte %d went unseen", i)
		}
	}
	_, err := Read(strings.NewReader("time_ms,0,1\n"))
	wantError(t, err, "not a scanemg model")
	whole[len(magic)] = 2
	_, err = Read(bytes.NewReader(whole))
	wantError(t, err, "newer scanemg")
}

func FuzzRead(f *testing.F) {
	whole := sample(f)
	f.Add(whole[:len(whole)-checksumLength])
	f.Fuzz(func(t *testing.T, content []byte) {
		// A right checksum lets the fuzzer reach the index.
		file, err := Read(
			bytes.NewReader(binary.LittleEndian.AppendUint32(slices.Clone(content), crc32.ChecksumIEEE(content))))
		if err != nil {
			return
		}
		if weights, err := Get[float32](file, "weights", 2); err == nil && len(weights) != 2 {
			t.Errorf("got %d weights", len(weights))
		}
	})
}
