// Package arrowfile reads and writes Arrow IPC files through the Arrow library,
// and adds what that lacks: checksums, and safety against damaged files.
//
// The checksums form a seal between the end-of-stream marker and the footer,
// where no other reader looks, and which is lost when another program saves the file:
//
//	CRC-32C of each record batch | of the footer | of all before the first batch | "SCANEMG1"
//
// Each is four bytes, little-endian, and zeros in front pad the seal to a multiple of 8.
package arrowfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/ipc"
)

// Magic starts and ends an Arrow IPC file.
const Magic = "ARROW1"

const (
	sealMagic   = "SCANEMG1"
	endOfStream = "\xff\xff\xff\xff\x00\x00\x00\x00"
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// A Writer writes a sealed file.
type Writer struct {
	file *ipc.FileWriter
	out  *bufio.Writer
	// What the library writes waits in held until it has been summed.
	held    heldBytes
	sums    []byte
	headSum uint32
	packer  *packer // nil for a plain file
}

// heldBytes collects what the library writes, and tells it its place in the file.
type heldBytes struct {
	bytes.Buffer
	passed int64 // bytes that have gone on to the file
}

func (h *heldBytes) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return h.passed + int64(h.Len()), nil
}

// NewWriter starts a file.
func NewWriter(out io.Writer, schema *arrow.Schema) (w *Writer, err error) {
	w = &Writer{out: bufio.NewWriter(out)}
	w.file, err = ipc.NewFileWriter(&w.held, ipc.WithSchema(schema))
	return w, err
}

// NewCompressedWriter starts a file whose batches are compressed with Zstandard.
func NewCompressedWriter(out io.Writer, schema *arrow.Schema) (w *Writer, err error) {
	w, err = NewWriter(out, schema)
	if err == nil {
		w.packer, err = newPacker()
	}
	return w, err
}

// Write adds a record batch.
func (w *Writer) Write(record arrow.Record) error {
	if err := w.file.Write(record); err != nil {
		return err
	}
	w.passHead()
	if w.packer != nil {
		head, body := w.packer.pack(w.held.Bytes(), w.held.passed)
		w.held.Reset()
		w.held.Write(head)
		w.held.Write(body)
	}
	w.sums = binary.LittleEndian.AppendUint32(w.sums, crc32.Checksum(w.held.Bytes(), castagnoli))
	return w.pass(w.held.Len())
}

// passHead sends on the magic and the schema, which the library writes with whatever comes first.
func (w *Writer) passHead() {
	if w.held.passed == 0 {
		const prefix = 16 // padded magic, continuation marker, length
		n := prefix + int(binary.LittleEndian.Uint32(w.held.Bytes()[prefix-4:]))
		w.headSum = crc32.Checksum(w.held.Bytes()[:n], castagnoli)
		_ = w.pass(n) // out keeps the error for the next write
	}
}

func (w *Writer) pass(n int) error {
	w.held.passed += int64(n)
	_, err := w.out.Write(w.held.Next(n))
	return err
}

// Close writes the seal and the footer.
func (w *Writer) Close() error {
	if err := w.file.Close(); err != nil {
		return err
	}
	w.passHead()
	if w.packer != nil {
		w.packer.correct(w.held.Bytes())
	}
	seal := append([]byte(endOfStream), make([]byte, len(w.sums)%8)...)
	seal = append(seal, w.sums...)
	seal = binary.LittleEndian.AppendUint32(seal, crc32.Checksum(w.held.Bytes(), castagnoli))
	seal = binary.LittleEndian.AppendUint32(seal, w.headSum)
	w.out.Write(append(seal, sealMagic...))
	_ = w.pass(w.held.Len()) // Flush returns the first error
	return w.out.Flush()
}
