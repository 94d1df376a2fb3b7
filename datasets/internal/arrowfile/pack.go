package arrowfile

import (
	"encoding/binary"

	flatbuffers "github.com/google/flatbuffers/go"
	"github.com/klauspost/compress/zstd"
)

// More numbers from Message.fbs.
const (
	messageVersion, messageHeaderTag, messageFields         = 0, 1, 5
	batchNodes, batchBuffers, batchCompression, batchFields = 1, 2, 3, 4
	version5, recordBatchTag, zstdCodec                     = 4, 3, 1

	pairSize     = 16 // of a FieldNode or a Buffer, which are two 64-bit numbers each
	continuation = 0xffffffff
	prefixSize   = 8 // the continuation marker and a message's length
)

// A packer compresses the record batches that the library has written plain. The library's own compression
// looks for repeats only, of which measurements have none. This one codes the bytes by how common they are.
type packer struct {
	encoder *zstd.Encoder
	builder *flatbuffers.Builder
	body    []byte
	batches []batch // where they lie once they are packed
}

func newPacker() (*packer, error) {
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest),
		zstd.WithAllLitEntropyCompression(true),
		zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false))
	return &packer{encoder: encoder, builder: flatbuffers.NewBuilder(0)}, err
}

func padded(b []byte) []byte { return append(b, make([]byte, -len(b)&7)...) }

// pack returns the compressed form of one message and its body, which
// will lie at an offset in the file. The body lasts until the next call.
func (p *packer) pack(message []byte, offset int64) (head, body []byte) {
	plain := message[prefixSize+binary.LittleEndian.Uint32(message[4:]):]
	header := root(message[prefixSize:]).child(messageHeader)
	buffers := pairsOf(header, batchBuffers)
	p.body = p.body[:0]
	for i, buffer := range buffers {
		start := len(p.body)
		if length := buffer[1]; length > 0 {
			p.body = binary.LittleEndian.AppendUint64(p.body, uint64(length))
			p.body = p.encoder.EncodeAll(plain[buffer[0]:][:length], p.body)
		}
		buffers[i] = [2]int64{int64(start), int64(len(p.body) - start)}
		p.body = padded(p.body)
	}

	description := padded(p.describe(batchRows(message), pairsOf(header, batchNodes), buffers))
	head = binary.LittleEndian.AppendUint32(nil, continuation)
	head = binary.LittleEndian.AppendUint32(head, uint32(len(description)))
	head = append(head, description...)
	p.batches = append(p.batches, batch{offset: offset, metadata: int64(len(head)), body: int64(len(p.body))})
	return head, p.body
}

func pairsOf(n node, number int) [][2]int64 {
	start, length := n.vector(number, pairSize)
	pairs := make([][2]int64, length)
	for i := range pairs {
		at := start + flatbuffers.UOffsetT(pairSize*i)
		pairs[i] = [2]int64{n.GetInt64(at), n.GetInt64(at + 8)}
	}
	return pairs
}

// describe returns the message of a compressed record batch.
func (p *packer) describe(rows int64, nodes, buffers [][2]int64) []byte {
	b := p.builder
	b.Reset()
	vector := func(pairs [][2]int64) flatbuffers.UOffsetT {
		b.StartVector(pairSize, len(pairs), 8)
		for i := len(pairs) - 1; i >= 0; i-- { // a FlatBuffer is built back to front
			b.PrependInt64(pairs[i][1])
			b.PrependInt64(pairs[i][0])
		}
		return b.EndVector(len(pairs))
	}
	nodesAt, buffersAt := vector(nodes), vector(buffers)

	b.StartObject(1)
	b.PrependInt8Slot(0, zstdCodec, 0)
	compression := b.EndObject()

	b.StartObject(batchFields)
	b.PrependInt64Slot(batchLength, rows, 0)
	b.PrependUOffsetTSlot(batchNodes, nodesAt, 0)
	b.PrependUOffsetTSlot(batchBuffers, buffersAt, 0)
	b.PrependUOffsetTSlot(batchCompression, compression, 0)
	header := b.EndObject()

	b.StartObject(messageFields)
	b.PrependInt64Slot(messageBodyLength, int64(len(p.body)), 0)
	b.PrependUOffsetTSlot(messageHeader, header, 0)
	b.PrependInt16Slot(messageVersion, version5, 0)
	b.PrependByteSlot(messageHeaderTag, recordBatchTag, 0)
	b.Finish(b.EndObject())
	return b.FinishedBytes()
}

// correct makes the library's footer, which tells of the plain batches, tell of the packed ones.
func (p *packer) correct(buffer []byte) {
	footer := root(buffer)
	start, _ := footer.vector(footerBatches, blockSize)
	for i, b := range p.batches {
		at := start + flatbuffers.UOffsetT(blockSize*i)
		footer.MutateInt64(at, b.offset)
		footer.MutateInt32(at+8, int32(b.metadata))
		footer.MutateInt64(at+16, b.body)
	}
}
