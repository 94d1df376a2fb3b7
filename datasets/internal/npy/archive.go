package npy

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/internal/input"
)

// A Block is an array of up to three dimensions, which is decoded as it is read.
type Block struct {
	header
	data []byte
}

// Shape returns the lengths, with 1 for each that is absent. An array of three dimensions loses those of length 1.
func (b Block) Shape() [3]int { return b.shape }

// At returns one value.
func (b Block) At(i, j, k int) float64 {
	index := (i*b.shape[1]+j)*b.shape[2] + k
	if b.columnMajor {
		index = (k*b.shape[1]+j)*b.shape[0] + i
	}
	var value [1]float64
	b.encoding.Decode(value[:], b.data[index*b.encoding.Size:], b.encoding.Size)
	return value[0]
}

// FromArchive returns the named array of an .npz file, which is a ZIP archive of .npy files.
func FromArchive(archive []byte, name string) (Block, error) {
	damaged := errors.New("the .npz file is damaged or truncated\nsave or copy it again")
	files, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return Block{}, damaged
	}
	file, err := files.Open(name + ".npy")
	if errors.Is(err, fs.ErrNotExist) {
		return Block{}, fmt.Errorf("it has no array named %s\nsave one, as in numpy.savez(path, %[1]s=...)", name)
	}
	if err != nil {
		return Block{}, damaged
	}
	defer file.Close()
	size := int64(len(archive))
	data, err := input.ReadAll(file, size, input.Budget(size), input.ErrUnpacksTooFar)
	if errors.Is(err, input.ErrUnpacksTooFar) {
		return Block{}, err
	}
	if err != nil {
		return Block{}, damaged
	}
	h, data, err := split(data)
	if err == nil {
		err = cmp.Or(h.checkHeld(data), content.CheckSize(0, h.count()))
	}
	if err != nil {
		return Block{}, fmt.Errorf("the array %s: %w", name, err)
	}
	return Block{h, data}, nil
}

func (h header) checkHeld(data []byte) error {
	if h.count() > int64(len(data)/h.encoding.Size) {
		return errors.New("it holds fewer values than its header claims\nsave or copy the file again")
	}
	return nil
}
