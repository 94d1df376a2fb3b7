// Package hdf5 reads the part of HDF5 that MATLAB writes in files of version 7.3: groups, attributes, object
// references, and data sets of numbers that are compact, contiguous or chunked, and perhaps deflated.
//
// It follows the HDF5 File Format Specification, version 3.0, whose section numbers the comments give.
package hdf5

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/scanemg/scanemg/internal/input"
)

const signature = "\x89HDF\r\n\x1a\n"

// ErrDamaged reports structures that contradict the format or reach past the end of the file.
var ErrDamaged = errors.New("the HDF5 structures are damaged or truncated")

// An UnsupportedError names a part of HDF5 that is not read.
type UnsupportedError string

func (e UnsupportedError) Error() string { return "HDF5 " + string(e) }

// An Address is the place of a structure, in bytes from the superblock. An object reference is one too.
type Address uint64

const undefined Address = math.MaxUint64

// A File is an HDF5 file in memory. It serves one goroutine.
type File struct {
	// Root is the group that holds all else.
	Root Address

	data                   []byte // from the superblock on
	offsetSize, lengthSize int
	// steps and budget bound the structures that are visited and the bytes that are made,
	// as links may form loops or lead to one large object many times.
	steps  int
	budget int64
	// heaps holds the objects of each global heap that has been read.
	heaps map[Address]map[uint64][]byte
}

// Open finds and reads the superblock (II.A), which may follow a block of the user's.
func Open(data []byte) (*File, error) {
	start := 0
	for start < len(data) && !Follows(data, start) {
		start = max(512, 2*start)
	}
	if start >= len(data) {
		return nil, ErrDamaged
	}
	f := &File{data: data[start:], steps: 1000 + len(data), budget: input.Budget(int64(len(data)))}
	r := f.at(Address(len(signature)))
	version := r.uint(1)
	if version > 3 {
		return nil, UnsupportedError(fmt.Sprint("superblock version ", version))
	}
	if version < 2 {
		r.skip(4)
	}
	f.offsetSize, f.lengthSize = int(r.uint(1)), int(r.uint(1))
	if f.offsetSize != 4 && f.offsetSize != 8 || f.lengthSize != 4 && f.lengthSize != 8 {
		return nil, ErrDamaged
	}
	if version < 2 {
		r.skip(9 + 4*int(version) + 5*f.offsetSize) // tree ranks, flags, four addresses and the root's name
	} else {
		r.skip(1 + 3*f.offsetSize)
	}
	f.Root = r.address()
	return f, r.err()
}

// Follows reports whether a superblock lies at the given place.
func Follows(data []byte, start int) bool {
	return bytes.HasPrefix(data[min(start, len(data)):], []byte(signature))
}

// step counts a visit to a structure, and reports whether a sound file could need so many.
func (f *File) step() bool {
	f.steps--
	return f.steps >= 0
}

// spend counts bytes that are about to be made.
func (f *File) spend(size int64) error {
	f.budget -= size
	if f.budget < 0 {
		return input.ErrUnpacksTooFar
	}
	return nil
}

// A reader takes fields off the front of some bytes. Past their end it returns zeros, and remembers that it failed.
type reader struct {
	file   *File
	rest   []byte
	failed bool
}

func (f *File) at(address Address) *reader {
	if address > Address(len(f.data)) || !f.step() {
		return &reader{file: f, failed: true}
	}
	return f.over(f.data[address:])
}

func (f *File) over(data []byte) *reader { return &reader{file: f, rest: data} }

func (r *reader) err() error {
	if r.failed {
		return ErrDamaged
	}
	return nil
}

func (r *reader) bytes(n uint64) []byte {
	if n > uint64(len(r.rest)) {
		r.rest, r.failed = nil, true
		return nil
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *reader) skip(n int) { r.bytes(uint64(n)) }

// uint reads a little-endian number of up to 8 bytes.
func (r *reader) uint(size int) uint64 {
	var whole [8]byte
	copy(whole[:], r.bytes(uint64(size)))
	return binary.LittleEndian.Uint64(whole[:])
}

func (r *reader) length() uint64 { return r.uint(r.file.lengthSize) }

func (r *reader) address() Address {
	address := Address(r.uint(r.file.offsetSize))
	if r.file.offsetSize == 4 && address == math.MaxUint32 {
		return undefined
	}
	return address
}

// expect takes the signature that starts a structure.
func (r *reader) expect(signature string) {
	if string(r.bytes(uint64(len(signature)))) != signature {
		r.rest, r.failed = nil, true
	}
}

// text returns the bytes up to the first zero.
func text(data []byte) string {
	const longest = 4096
	data, _, _ = bytes.Cut(data[:min(len(data), longest)], []byte{0})
	return string(data)
}

func padded(n uint64) uint64 { return (n + 7) &^ 7 }
