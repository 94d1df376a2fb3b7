package arrowfile

import (
	"encoding/binary"

	flatbuffers "github.com/google/flatbuffers/go"
)

// The library allocates and recurses as far as a footer's counts tell it to, and neither
// can be recovered from. So the footer is walked first. These functions panic on damage.

// Numbers of fields in Arrow's FlatBuffers tables (File.fbs, Schema.fbs and Message.fbs).
const (
	footerSchema, footerDictionaries, footerBatches = 1, 2, 3
	schemaFields, schemaMetadata                    = 1, 2
	fieldName, fieldTypeTag, fieldType              = 0, 2, 3
	fieldChildren, fieldMetadata                    = 5, 6
	pairKey, pairValue                              = 0, 1
	messageHeader, messageBodyLength                = 2, 3
	batchLength                                     = 0

	blockSize  = 24 // of a Block in the footer
	unionTag   = 14
	maxNesting = 8
)

// A batch says where a record batch lies in the file.
type batch struct{ offset, metadata, body, rows int64 }

type node struct{ flatbuffers.Table }

func root(buffer []byte) node {
	return node{flatbuffers.Table{Bytes: buffer[:len(buffer):len(buffer)], Pos: flatbuffers.GetUOffsetT(buffer)}}
}

// field returns the place of a field from the start of its table, or 0 if it is absent.
func (n node) field(number int) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(n.Offset(flatbuffers.VOffsetT(4 + 2*number)))
}

func (n node) at(place flatbuffers.UOffsetT) node {
	return node{flatbuffers.Table{Bytes: n.Bytes, Pos: n.Indirect(place)}}
}

func (n node) child(number int) node {
	if n.field(number) == 0 {
		panic("a part of its description is missing")
	}
	return n.at(n.Pos + n.field(number))
}

// vector returns the place and the length of a vector whose items have the given size.
func (n node) vector(number, itemSize int) (start flatbuffers.UOffsetT, length int) {
	field := n.field(number)
	if field == 0 {
		return 0, 0
	}
	start, length = n.Vector(field), n.VectorLen(field)
	if int(start)+length*itemSize > len(n.Bytes) {
		panic("a list in its footer runs past the end")
	}
	return start, length
}

// A walk counts down the bytes that a footer may describe, as its parts can point at each other.
type walk struct{ left int }

func (w *walk) spend(bytes int) {
	w.left -= bytes
	if w.left < 0 {
		panic("its footer describes more than it holds")
	}
}

func (w *walk) each(n node, number int, visit func(node)) {
	start, length := n.vector(number, 4)
	w.spend(4 * length)
	for i := range length {
		visit(n.at(start + flatbuffers.UOffsetT(4*i)))
	}
}

func (w *walk) text(n node, number int) {
	_, length := n.vector(number, 1)
	w.spend(length)
}

func (w *walk) pair(n node) {
	w.text(n, pairKey)
	w.text(n, pairValue)
}

func (w *walk) field(n node, depth int) {
	if depth > maxNesting {
		panic("its columns are nested too deeply")
	}
	if tag := n.field(fieldTypeTag); tag != 0 && n.GetByte(n.Pos+tag) == unionTag {
		panic("it has a union column, which cannot be read")
	}
	w.text(n, fieldName)
	w.each(n, fieldMetadata, w.pair)
	w.each(n, fieldChildren, func(child node) { w.field(child, depth+1) })
}

// checkSchema walks a schema that takes up so many bytes at most.
func checkSchema(schema node, bytes int) {
	w := &walk{left: 8 * bytes}
	w.each(schema, schemaMetadata, w.pair)
	w.each(schema, schemaFields, func(field node) { w.field(field, 0) })
}

// checkFooter returns the record batches of a file whose data ends at end.
func checkFooter(buffer []byte, end int64) []batch {
	footer := root(buffer)
	checkSchema(footer.child(footerSchema), len(buffer))
	blocks(footer, footerDictionaries, end)
	return blocks(footer, footerBatches, end)
}

func blocks(footer node, number int, end int64) []batch {
	start, length := footer.vector(number, blockSize)
	batches := make([]batch, length)
	total := int64(0)
	for i := range batches {
		at := start + flatbuffers.UOffsetT(blockSize*i)
		b := batch{
			offset: footer.GetInt64(at), metadata: int64(footer.GetInt32(at + 8)), body: footer.GetInt64(at + 16),
		}
		total += b.metadata + b.body
		if b.offset < 0 || b.offset > end || b.metadata < 8 ||
			b.body < 0 || b.body > end-b.offset-b.metadata || total > end {
			panic("a block lies outside the file")
		}
		batches[i] = b
	}
	return batches
}

// batchRows returns the number of rows that a record batch's message gives.
func batchRows(message []byte) int64 {
	if binary.LittleEndian.Uint32(message) == 0xffffffff {
		message = message[4:] // the continuation marker, which old files lack
	}
	header := root(message[4:]).child(messageHeader)
	if field := header.field(batchLength); field != 0 {
		return header.GetInt64(header.Pos + field)
	}
	return 0
}
