package arrowfile

import (
	"fmt"
	"sync"
)

// maxKeptBytes bounds the memory that is kept from one batch for the next.
const maxKeptBytes = 64 << 20

// A scratch is the memory for reading one batch.
type scratch struct {
	held   []byte
	memory arena
}

// scratches serves all readers, so that hundreds of open shards hold no memory between reads.
var scratches = sync.Pool{New: func() any { return new(scratch) }}

// borrow gives the reader a scratch, until it calls the function that is returned.
func (r *Reader) borrow() (giveBack func()) {
	s := scratches.Get().(*scratch)
	r.source.held, r.memory = s.held[:0], s.memory
	return func() {
		s.held, s.memory = r.source.held, r.memory
		r.source.held, r.memory = nil, arena{}
		if cap(s.held) <= maxKeptBytes {
			scratches.Put(s)
		}
	}
}

// An arena is an allocator that reuses its memory for each batch, and refuses to go past a budget.
type arena struct {
	chunk      []byte
	used, left int64
}

func (a *arena) reset(budget int64) {
	if a.used > int64(len(a.chunk)) && a.used <= maxKeptBytes {
		a.chunk = make([]byte, a.used+a.used/8)
	}
	a.used, a.left = 0, budget
}

func (a *arena) Allocate(size int) []byte {
	if size < 0 || int64(size) > a.left {
		panic(fmt.Sprintf("a block claims to unpack to %d bytes, far more than its size allows", size))
	}
	const alignment = 64
	start := a.used
	a.left -= int64(size)
	a.used += int64(size+alignment-1) / alignment * alignment
	if a.used > int64(len(a.chunk)) {
		return make([]byte, size)
	}
	return a.chunk[start:][:size:size]
}

func (a *arena) Reallocate(size int, old []byte) []byte {
	grown := a.Allocate(size)
	copy(grown, old)
	return grown
}

func (*arena) Free([]byte) {}
