package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// address loads where a slice parameter starts.
func address(name string) Register { return Load(Param(name).Base(), GP64()) }

// length loads the length of a slice parameter.
func length(name string) Register { return Load(Param(name).Len(), GP64()) }

// integer loads an int parameter.
func integer(name string) Register { return Load(Param(name), GP64()) }

// inBytes turns a count of float32 values into bytes, in place.
func inBytes(count Register) Register {
	SHLQ(U8(2), count)
	return count
}

// copyOf returns a new register with the same value.
func copyOf(r Register) Register {
	c := GP64()
	MOVQ(r, c)
	return c
}

// at addresses base + offset bytes.
func at(base, offset Register) Mem { return Mem{Base: base, Index: offset, Scale: 1} }

var labels int

// newLabel returns a label that has not been used.
func newLabel(name string) string {
	labels++
	return fmt.Sprintf("%s%d", name, labels)
}

// whileAtLeast runs body, and takes step from count, for as long as count is at least step.
func whileAtLeast(count Register, step int, body func()) {
	loop, done := newLabel("loop"), newLabel("done")
	CMPQ(count, U32(step))
	JL(LabelRef(done))
	Label(loop)
	body()
	SUBQ(U32(step), count)
	CMPQ(count, U32(step))
	JGE(LabelRef(loop))
	Label(done)
}

// repeat runs body count times, which must be once or more, and uses count up.
func repeat(count Register, body func()) {
	loop := newLabel("loop")
	Label(loop)
	body()
	DECQ(count)
	JNZ(LabelRef(loop))
}

// forOffsets runs body for the offsets 0, step, 2·step and so on below end, all in bytes.
func forOffsets(end Register, step int, body func(offset Register)) {
	loop, done := newLabel("loop"), newLabel("done")
	offset := GP64()
	XORQ(offset, offset)
	CMPQ(offset, end)
	JGE(LabelRef(done))
	Label(loop)
	body(offset)
	ADDQ(U32(step), offset)
	CMPQ(offset, end)
	JL(LabelRef(loop))
	Label(done)
}

// ifSet runs then only if a bool parameter is true.
func ifSet(name string, then func()) {
	skip := newLabel("skip")
	flag := Load(Param(name), GP8())
	TESTB(flag, flag)
	JZ(LabelRef(skip))
	then()
	Label(skip)
}

// rowPointers address the same column of some rows. One pointer reaches three of them.
type rowPointers struct {
	triples []Register
	stride  Register
}

// takeRows returns pointers to n rows from next on, and moves next past them.
func takeRows(next, stride Register, n int) rowPointers {
	p := rowPointers{stride: stride}
	for i := range n {
		if i%3 == 0 {
			p.triples = append(p.triples, copyOf(next))
		}
		ADDQ(stride, next)
	}
	return p
}

func (p rowPointers) row(i int) Mem {
	if i%3 == 0 {
		return Mem{Base: p.triples[i/3]}
	}
	return Mem{Base: p.triples[i/3], Index: p.stride, Scale: uint8(i % 3)}
}

func (p rowPointers) advance(by Op) {
	for _, triple := range p.triples {
		ADDQ(by, triple)
	}
}
