package hdf5

import (
	"bytes"
	"slices"
)

// Types of header message (IV.A.2).
const (
	messageDataspace    = 0x01
	messageLinkInfo     = 0x02
	messageDatatype     = 0x03
	messageLink         = 0x06
	messageExternal     = 0x07
	messageLayout       = 0x08
	messageFilters      = 0x0b
	messageAttribute    = 0x0c
	messageContinuation = 0x10
	messageSymbolTable  = 0x11
)

type message struct {
	kind int
	// shared says that the body only refers to a message elsewhere.
	shared bool
	body   []byte
}

// An Object is a group or a data set.
type Object struct {
	file     *File
	messages []message
}

// Object reads an object's header, of version 1 or 2 (IV.A.1).
func (f *File) Object(address Address) (*Object, error) {
	const timesStored, limitsStored, orderTracked = 0x20, 0x10, 0x04
	r, o := f.at(address), &Object{file: f}
	isNew, flags := bytes.HasPrefix(r.rest, []byte("OHDR")), uint64(0)
	var size uint64
	if isNew {
		r.skip(5)
		flags = r.uint(1)
		r.bytes(16*(flags&timesStored/timesStored) + 4*(flags&limitsStored/limitsStored))
		size = r.uint(1 << (flags & 3))
	} else {
		r.expect("\x01")
		r.skip(7)
		size = r.uint(4)
		r.skip(4)
	}
	blocks := [][]byte{r.bytes(size)}
	for i := 0; i < len(blocks) && !r.failed; i++ {
		for r = f.over(blocks[i]); len(r.rest) >= 8 && !r.failed; {
			m := r.message(isNew, flags&orderTracked != 0)
			if m.kind != messageContinuation {
				o.messages = append(o.messages, m)
				continue
			}
			block, ok := f.continuation(m.body, isNew)
			blocks, r.failed = append(blocks, block), r.failed || !ok
		}
	}
	return o, r.err()
}

func (r *reader) message(isNew, hasOrder bool) (m message) {
	const sharedFlag = 2
	kindSize, spare := 2, 3
	if isNew {
		kindSize, spare = 1, 0
	}
	if hasOrder {
		spare = 2
	}
	m.kind = int(r.uint(kindSize))
	size := r.uint(2)
	m.shared = r.uint(1)&sharedFlag != 0
	r.skip(spare)
	m.body = r.bytes(size)
	r.failed = r.failed || !r.file.step()
	return m
}

// continuation returns the further messages that a message points to.
func (f *File) continuation(body []byte, isNew bool) (block []byte, ok bool) {
	pointer := f.over(body)
	r, size := f.at(pointer.address()), pointer.length()
	if isNew {
		r.expect("OCHK")
		size -= 8 // the signature and the checksum
	}
	block = r.bytes(size)
	return block, !r.failed && !pointer.failed
}

func (o *Object) find(kind int) (m message, ok bool) {
	i := slices.IndexFunc(o.messages, func(m message) bool { return m.kind == kind })
	if i < 0 {
		return m, false
	}
	return o.messages[i], true
}

// IsGroup reports whether the object is a group, and not a data set.
func (o *Object) IsGroup() bool {
	_, hasData := o.find(messageLayout)
	return !hasData
}

// Attribute returns the attribute of a name (IV.A.2.m), if there is one that can be read.
func (o *Object) Attribute(name string) (a Array, ok bool) {
	for _, m := range o.messages {
		if m.kind != messageAttribute || m.shared {
			continue
		}
		r := o.file.over(m.body)
		version, shares := r.uint(1), r.uint(1)
		sizes := [3]uint64{r.uint(2), r.uint(2), r.uint(2)}
		if version >= 3 {
			r.skip(1) // the name's character set
		}
		var parts [3][]byte // the name, the datatype and the dataspace
		for i, size := range sizes {
			if version == 1 {
				size, shares = padded(size), 0
			}
			parts[i] = r.bytes(size)
		}
		if text(parts[0]) != name || shares != 0 {
			continue
		}
		a, err := o.file.describe(parts[1], parts[2])
		a.Data = r.bytes(uint64(a.size()))
		return a, err == nil && !r.failed
	}
	return a, false
}
