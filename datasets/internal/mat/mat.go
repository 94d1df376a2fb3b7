// Package mat reads the numbers and the text of MATLAB files, versions 5 to 7.3.
package mat

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/hdf5"
	"github.com/scanemg/scanemg/internal/input"
)

const (
	headerBytes  = 128
	maxNesting   = 32
	maxVariables = 100_000
)

// Types of data element.
const (
	typeMatrix     = 14
	typeCompressed = 15
	typeUTF8       = 16
)

var numericTypes = map[uint32]content.Encoding{
	1: {Kind: content.Signed, Size: 1}, 2: {Kind: content.Unsigned, Size: 1},
	3: {Kind: content.Signed, Size: 2}, 4: {Kind: content.Unsigned, Size: 2},
	5: {Kind: content.Signed, Size: 4}, 6: {Kind: content.Unsigned, Size: 4},
	7: {Kind: content.Float, Size: 4}, 9: {Kind: content.Float, Size: 8},
	12: {Kind: content.Signed, Size: 8}, 13: {Kind: content.Unsigned, Size: 8},
	17: {Kind: content.Unsigned, Size: 2}, 18: {Kind: content.Unsigned, Size: 4}, // UTF-16 and UTF-32
}

var errDamaged = errors.New("the MAT file is damaged or truncated\nsave or copy it again")

// Is reports whether data starts with the header of version 5 or later.
func Is(data []byte) bool {
	return len(data) >= headerBytes &&
		slices.Contains([]string{"\x00\x01IM", "\x01\x00MI", "\x00\x02IM", "\x02\x00MI"}, string(data[124:headerBytes]))
}

const resave = "\nin MATLAB or Octave, load it and then run save('copy.mat', '-v7')"

// A reader reads a file of versions 5 to 7.
type reader struct {
	*File
	order  binary.ByteOrder
	budget int64 // bytes that may still be unpacked
}

// isHDF5 reports whether a header is that of version 7.3.
func isHDF5(data []byte) bool { return data[124] == 2 || data[125] == 2 }

func byteOrder(data []byte) binary.ByteOrder {
	if data[126] == 'M' {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// Check reports a fault in a file's first bytes.
func Check(head []byte) error {
	const userBlock = 512
	switch {
	case !Is(head) && !bytes.HasPrefix(head, []byte("MATLAB")):
		return errors.New(
			"this is not a MAT file of versions 5 to 7.3; it may be of version 4, which scanemg does not read" + resave)
	case !Is(head) || isHDF5(head) && !hdf5.Follows(head, userBlock):
		return errDamaged
	case isHDF5(head) || len(head) < headerBytes+4:
		return nil
	}
	if first := byteOrder(head).Uint32(head[headerBytes:]); first != typeMatrix && first != typeCompressed {
		return errDamaged
	}
	return nil
}

// Read decodes a file.
func Read(data []byte) (*File, error) {
	if err := Check(data); err != nil {
		return nil, err
	}
	f := &File{places: map[string]int{}, texts: map[string][]string{}}
	f.Format, f.Unreadable = "mat", map[string]string{}
	read := f.readElements
	if isHDF5(data) {
		read = f.readHDF5
	}
	if err := read(data); err != nil {
		return nil, err
	}
	f.explainArrays()
	return f, nil
}

func (f *File) readElements(data []byte) error {
	r := &reader{f, byteOrder(data), input.Budget(int64(len(data)))}
	for rest := data[headerBytes:]; len(rest) > 0; {
		kind, body, err := r.next(&rest)
		if err == nil && kind == typeCompressed {
			kind, body, err = r.unpack(body)
		}
		if err == nil && kind == typeMatrix {
			err = r.variable(body, "", 0)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// next takes one data element off the front of rest.
func (r *reader) next(rest *[]byte) (kind uint32, body []byte, err error) {
	data := *rest
	if len(data) < 8 {
		return 0, nil, errDamaged
	}
	kind = r.order.Uint32(data)
	if size := kind >> 16; size > 4 {
		return 0, nil, errDamaged
	} else if size > 0 { // the short form, with the data inside the tag
		*rest = data[8:]
		return kind & 0xffff, data[4 : 4+size], nil
	}
	end := 8 + int64(r.order.Uint32(data[4:]))
	if end > int64(len(data)) {
		return 0, nil, errDamaged
	}
	*rest = data[end:]
	if kind != typeCompressed {
		*rest = data[min((end+7)&^7, int64(len(data))):]
	}
	return kind, data[8:end], nil
}

func (r *reader) unpack(packed []byte) (kind uint32, body []byte, err error) {
	unpacker, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return 0, nil, errDamaged
	}
	var tag [8]byte
	if _, err := io.ReadFull(unpacker, tag[:]); err != nil {
		return 0, nil, errDamaged
	}
	size := int64(r.order.Uint32(tag[4:]))
	r.budget -= size
	if r.budget < 0 {
		return 0, nil, input.ErrUnpacksTooFar
	}
	const padding = 8
	// Reading to the end checks the stream's checksum.
	body, err = input.ReadAll(unpacker, size, size+padding, errDamaged)
	if err != nil {
		return 0, nil, errDamaged
	}
	return r.order.Uint32(tag[:]), body, nil
}
