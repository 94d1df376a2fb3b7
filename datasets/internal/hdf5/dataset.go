package hdf5

import (
	"fmt"

	"github.com/scanemg/scanemg/datasets/internal/content"
)

// Classes of layout (IV.A.2.i).
const (
	compact    = 0
	contiguous = 1
	chunked    = 2
)

type layout struct {
	class uint64
	// address is that of the data, or of the tree of chunks.
	address Address
	// chunk is the shape of one, and then the size of an element.
	chunk []int
	data  []byte // if compact
}

// Describe returns a data set's array without its Data.
func (o *Object) Describe() (Array, error) {
	datatype, _ := o.find(messageDatatype)
	dataspace, _ := o.find(messageDataspace)
	if datatype.shared || dataspace.shared {
		return Array{}, UnsupportedError("shared datatypes")
	}
	return o.file.describe(datatype.body, dataspace.body)
}

// Read returns a data set's array. What was never written is zero, as MATLAB has it.
func (o *Object) Read() (Array, error) {
	a, err := o.Describe()
	if err != nil || a.Count == 0 {
		return a, err
	}
	if _, ok := o.find(messageExternal); ok {
		return a, UnsupportedError("data in other files")
	}
	if err := content.CheckSize(0, int64(a.Count)); err != nil {
		return a, err
	}
	if err := o.file.spend(a.size()); err != nil {
		return a, err
	}
	stored, err := o.layout()
	if err != nil {
		return a, err
	}
	r := o.file.over(stored.data)
	switch {
	case stored.class > chunked:
		return a, UnsupportedError("virtual data sets")
	case stored.class != compact && stored.address == undefined:
		a.Data = make([]byte, a.size())
		return a, nil
	case stored.class == chunked:
		a.Data, err = o.readChunks(a, stored)
		return a, err
	case stored.class == contiguous:
		r = o.file.at(stored.address)
	}
	a.Data = r.bytes(uint64(a.size()))
	return a, r.err()
}

func (o *Object) layout() (l layout, err error) {
	m, _ := o.find(messageLayout)
	r := o.file.over(m.body)
	version, rank, sizeBytes := r.uint(1), uint64(0), 2
	if version < 3 {
		rank, l.class, sizeBytes = r.uint(1), r.uint(1), 4
		r.skip(5)
	} else {
		l.class = r.uint(1)
		if l.class == chunked {
			rank = r.uint(1)
		}
	}
	if version > 3 && l.class == chunked {
		return l, UnsupportedError(fmt.Sprint("chunks of layout version ", version))
	}
	if l.class != compact {
		l.address = r.address()
	}
	for range rank {
		l.chunk = append(l.chunk, int(min(r.uint(4), content.MaxValues+1)))
	}
	if l.class == compact {
		l.data = r.bytes(r.uint(sizeBytes))
	}
	return l, r.err()
}
