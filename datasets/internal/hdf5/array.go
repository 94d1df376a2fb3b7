package hdf5

import (
	"github.com/scanemg/scanemg/datasets/internal/content"
)

// A Class is a kind of element (IV.A.2.d).
type Class int

// The classes that MATLAB uses. It stores complex numbers as compounds.
const (
	Integer   Class = 0
	Float     Class = 1
	String    Class = 3
	Compound  Class = 6
	Reference Class = 7
	Sequence  Class = 9 // of varying length
)

// An Array is the value of a data set or of an attribute.
type Array struct {
	Class Class
	// Encoding has the Size of an element of any class, and is valid for numbers.
	content.Encoding
	// Shape is empty for a scalar. Its last dimension runs fastest.
	Shape []int
	// Count is the number of elements, or content.MaxValues+1 if there are more.
	Count int
	Data  []byte

	file *File
}

func (a Array) size() int64 { return int64(a.Count) * int64(a.Size) }

// describe returns an array without its data, from a datatype message and a dataspace message (IV.A.2.b).
func (f *File) describe(datatype, dataspace []byte) (a Array, err error) {
	const bigEndianBit, signedBit, nullSpace, largestElement = 0x01, 0x08, 2, 1 << 20
	r := f.over(datatype)
	a = Array{Class: Class(r.uint(1) & 0xf), Count: 1, file: f}
	bits, size := r.uint(3), r.uint(4)
	if r.failed || size == 0 || size > largestElement {
		return Array{}, ErrDamaged
	}
	a.Size, a.BigEndian = int(size), bits&bigEndianBit != 0
	switch {
	case a.Class == Float:
		a.Kind = content.Float
	case a.Class == Integer && bits&signedBit != 0:
		a.Kind = content.Signed
	case a.Class == Integer:
		a.Kind = content.Unsigned
	}
	r = f.over(dataspace)
	version, rank := r.uint(1), r.uint(1)
	r.skip(1)
	if version == 1 {
		r.skip(5)
	} else if r.uint(1) == nullSpace {
		a.Count = 0
	}
	for range rank {
		length := min(r.length(), content.MaxValues+1)
		a.Shape, a.Count = append(a.Shape, int(length)), int(min(uint64(a.Count)*length, content.MaxValues+1))
	}
	return a, r.err()
}

// Numbers returns the elements of an array of numbers, or nil.
func (a Array) Numbers() []float64 {
	if !a.Valid() {
		return nil
	}
	values := make([]float64, len(a.Data)/a.Size)
	a.Decode(values, a.Data, a.Size)
	return values
}

// References returns the elements of an array of object references, or nil.
func (a Array) References() (addresses []Address) {
	if a.Class != Reference || a.Size != a.file.offsetSize {
		return nil
	}
	for r := a.file.over(a.Data); len(r.rest) > 0; {
		addresses = append(addresses, r.address())
	}
	return addresses
}

// Strings returns the elements of an array of strings or of sequences of characters, or nil.
func (a Array) Strings() (texts []string) {
	if a.Class != String && a.Class != Sequence {
		return nil
	}
	for r := a.file.over(a.Data); len(r.rest) > 0 && a.file.step(); {
		element := r.bytes(uint64(a.Size))
		if a.Class == Sequence {
			pointer := a.file.over(element)
			pointer.skip(4) // the length, which the heap gives too
			heap := a.file.globalHeap(pointer.address())
			element = heap[pointer.uint(4)]
		}
		texts = append(texts, text(element))
	}
	return texts
}

// globalHeap returns the objects of a collection (III.E), by their numbers.
func (f *File) globalHeap(address Address) map[uint64][]byte {
	if objects, ok := f.heaps[address]; ok {
		return objects
	}
	if f.heaps == nil {
		f.heaps = map[Address]map[uint64][]byte{}
	}
	objects := map[uint64][]byte{}
	f.heaps[address] = objects
	r := f.at(address)
	r.expect("GCOL")
	r.skip(4)
	r = f.over(r.bytes(r.length() - uint64(8+f.lengthSize)))
	for number := r.uint(2); number != 0 && f.step(); number = r.uint(2) {
		r.skip(6)
		size := r.length()
		objects[number] = r.bytes(size)
		r.bytes(padded(size) - size)
	}
	return objects
}
