// Package modelfile is the container of every trained model.
//
// A file holds, with numbers in little-endian order:
//
//	"scanemg model\n"
//	uint16   the container's version, 1
//	uint64   the length of the whole file
//	uint32   the length of the index
//	index    JSON: kind, version, summary, header, and each array's name, type and length
//	arrays   one after another, in the order of the index
//	uint32   the CRC-32 (IEEE) of all that comes before
package modelfile

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"math"
)

const (
	magic            = "scanemg model\n"
	containerVersion = 1
	prefixLength     = len(magic) + 2 + 8 + 4
	checksumLength   = 4
)

// The kinds of model.
const (
	Estimator  = "estimator"
	Classifier = "classifier"
)

// A Fact is one line of a model's description.
type Fact struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// A File is a model in memory.
type File struct {
	// Kind says which package understands the header and the arrays.
	Kind string `json:"kind"`
	// Version is that of the kind's own format, from 1.
	Version int `json:"version"`
	// Summary describes the model to a reader who has not decoded the header.
	Summary []Fact `json:"summary"`
	// Header holds the kind's settings.
	Header json.RawMessage `json:"header"`

	arrays []array
}

// index is the JSON part of a file.
type index struct {
	File
	Arrays []array `json:"arrays"`
}

type array struct {
	Name   string `json:"name"`
	Type   string `json:"type"`
	Length int    `json:"length"`

	content []byte
}

// Float is the type of an array's elements.
type Float interface{ float32 | float64 }

// elementSize gives the bytes of each type that an index may name.
var elementSize = map[string]int{"float32": 4, "float64": 8}

func typeName[T Float]() string { return fmt.Sprintf("%T", T(0)) }

// New starts a model whose header is the JSON form of header.
func New[H any](kind string, version int, header H, summary ...Fact) (*File, error) {
	encoded, err := json.Marshal(header)
	if err != nil {
		return nil, fmt.Errorf("cannot store the %s: %w", kind, err)
	}
	return &File{Kind: kind, Version: version, Summary: summary, Header: encoded}, nil
}

// Decode returns the header of a model of the given kind, in a format no newer than newest.
func Decode[H any](f *File, kind string, newest int) (header H, err error) {
	switch {
	case f.Kind != kind:
		return header, fmt.Errorf("the model is of the kind %q, where %q is needed", f.Kind, kind)
	case f.Version > newest:
		return header, newerError(f.Version, newest)
	}
	if err := json.Unmarshal(f.Header, &header); err != nil {
		return header, Damaged("%v", err)
	}
	return header, nil
}

// Put adds a copy of values under a name that the file does not hold yet.
func Put[T Float](f *File, name string, values []T) {
	content, _ := binary.Append(nil, binary.LittleEndian, values) // floats always encode
	f.arrays = append(f.arrays, array{name, typeName[T](), len(values), content})
}

// AnyLength is given to Get for an array whose length is not known beforehand.
const AnyLength = -1

// Get returns a named array, which must have the given length and hold only finite values.
func Get[T Float](f *File, name string, length int) ([]T, error) {
	for _, a := range f.arrays {
		if a.Name != name || a.Type != typeName[T]() {
			continue
		}
		if length != AnyLength && a.Length != length {
			return nil, Damaged("%s has %d values in place of %d", name, a.Length, length)
		}
		values := make([]T, a.Length)
		if _, err := binary.Decode(a.content, binary.LittleEndian, values); err != nil {
			return nil, Damaged("%s: %v", name, err)
		}
		for _, value := range values {
			if !(math.Abs(float64(value)) <= math.MaxFloat64) {
				return nil, Damaged("%s holds %v", name, value)
			}
		}
		return values, nil
	}
	return nil, Damaged("it lacks the array %s", name)
}

// Write stores the model. The same model always gives the same bytes.
func (f *File) Write(w io.Writer) error {
	encoded, err := json.Marshal(index{*f, f.arrays})
	if err != nil {
		return err
	}
	length := prefixLength + len(encoded) + checksumLength
	for _, a := range f.arrays {
		length += len(a.content)
	}
	if length > maxLength {
		return fmt.Errorf("the model takes %d bytes, past the limit of %d", length, maxLength)
	}
	content := append(make([]byte, 0, length), magic...)
	content = binary.LittleEndian.AppendUint16(content, containerVersion)
	content = binary.LittleEndian.AppendUint64(content, uint64(length))
	content = binary.LittleEndian.AppendUint32(content, uint32(len(encoded)))
	content = append(content, encoded...)
	for _, a := range f.arrays {
		content = append(content, a.content...)
	}
	_, err = w.Write(binary.LittleEndian.AppendUint32(content, crc32.ChecksumIEEE(content)))
	return err
}

// Damaged words the error for a model whose parts do not agree.
func Damaged(format string, args ...any) error {
	return fmt.Errorf("the model is damaged: %s\ncopy it again, or train it again", fmt.Sprintf(format, args...))
}

func newerError(version, newest int) error {
	return fmt.Errorf("the model has format %d, from a newer scanemg; this one reads up to format %d\nupdate scanemg",
		version, newest)
}
