package arrowfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/ipc"

	"github.com/scanemg/scanemg/internal/input"
)

const (
	maxFooterBytes = 256 << 20
	// maxBatchBytes bounds a record batch, unpacked.
	maxBatchBytes = 2 << 30
)

// errDamaged returns the error for a file that makes no sense.
func errDamaged(cause string) error {
	return fmt.Errorf("the Arrow file is damaged: %s\nmake or copy it again", cause)
}

// A Reader reads record batches in any order. It is not safe for concurrent use.
type Reader struct {
	source  source
	file    *ipc.FileReader
	batches []batch
	sums    []byte // nil without a seal
	memory  arena
}

// source is the file as the library sees it: the batch that has just been checked comes from memory.
type source struct {
	*io.SectionReader
	start int64
	held  []byte
}

func (s *source) ReadAt(p []byte, offset int64) (int, error) {
	if at := offset - s.start; at >= 0 && at+int64(len(p)) <= int64(len(s.held)) {
		return copy(p, s.held[at:]), nil
	}
	return s.SectionReader.ReadAt(p, offset)
}

// hold reads n bytes from start, which stay valid until the next call.
func (s *source) hold(start, n int64) ([]byte, error) {
	if start < 0 || n < 0 || n > s.Size()-start {
		return nil, errDamaged("it points outside itself")
	}
	s.start, s.held = start, slices.Grow(s.held[:0], int(n))[:n]
	if read, err := s.SectionReader.ReadAt(s.held, start); int64(read) < n {
		return nil, err
	}
	return s.held, nil
}

// NewReader opens a file of the given size.
func NewReader(file io.ReaderAt, size int64) (_ *Reader, err error) {
	defer catch(&err)
	r := &Reader{source: source{SectionReader: io.NewSectionReader(file, 0, size)}}
	footerStart, err := r.findFooter()
	if err != nil {
		return nil, err
	}
	footer, err := r.source.hold(footerStart, size-footerStart)
	if err != nil {
		return nil, err
	}
	footerSum := crc32.Checksum(footer, castagnoli)
	r.batches = checkFooter(footer, footerStart)
	if err := r.checkSeal(footerStart, footerSum); err != nil {
		return nil, err
	}
	rows := int64(0)
	for i := range r.batches {
		b := &r.batches[i]
		message, err := r.source.hold(b.offset, b.metadata)
		if err != nil {
			return nil, err
		}
		b.rows = batchRows(message)
		rows += b.rows
		if b.rows < 0 {
			return nil, errDamaged(fmt.Sprintf("block %d claims %d rows", i+1, b.rows))
		} else if b.rows > input.Budget(b.body)/8 {
			return nil, fmt.Errorf("block %d claims %d rows, so %w", i+1, b.rows, input.ErrUnpacksTooFar)
		}
	}
	r.memory.reset(input.Budget(size))
	r.file, err = ipc.NewFileReader(&r.source, ipc.WithAllocator(&r.memory), ipc.WithEnsureNativeEndian(true))
	if err != nil {
		return nil, errDamaged(err.Error())
	}
	// A column of nulls takes no space in the file, however long it is.
	if rows > max(size, input.Budget(size)/4)/int64(max(1, r.Schema().NumFields())) {
		return nil, fmt.Errorf("the table claims %d rows, so %w", rows, input.ErrUnpacksTooFar)
	}
	r.source.held, r.memory = nil, arena{} // the dictionaries keep what has been handed out
	return r, nil
}

func (r *Reader) findFooter() (start int64, err error) {
	const tail = int64(4 + len(Magic))
	size := r.source.Size()
	head, err := r.source.hold(0, min(size, int64(len(Magic))))
	if err != nil {
		return 0, err
	}
	if string(head) != Magic {
		return 0, errors.New("this is not an Arrow IPC file (Feather version 2)")
	}
	end, err := r.source.hold(max(0, size-tail), min(size, tail))
	if err != nil {
		return 0, err
	}
	if size < 2*tail || string(end[4:]) != Magic {
		return 0, fmt.Errorf("the Arrow file is truncated: it ends after %d bytes, without its footer\n"+
			"make or copy it again", size)
	}
	length := int64(binary.LittleEndian.Uint32(end))
	if length > min(size-tail-8, maxFooterBytes) {
		return 0, errDamaged("its footer is too long")
	}
	return size - tail - length, nil
}

func (r *Reader) checkSeal(footerStart int64, footerSum uint32) error {
	const fixed = 16
	if footerStart < fixed {
		return nil
	}
	seal, err := r.source.hold(footerStart-fixed, fixed)
	if err != nil || string(seal[8:]) != sealMagic {
		return err
	}
	if binary.LittleEndian.Uint32(seal) != footerSum {
		return errDamaged("its footer fails its checksum")
	}
	headSum := binary.LittleEndian.Uint32(seal[4:])
	headEnd := footerStart - fixed - int64(len(endOfStream))
	if len(r.batches) > 0 {
		headEnd = r.batches[0].offset
	}
	head, err := r.source.hold(0, min(headEnd, maxFooterBytes))
	if err != nil {
		return err
	}
	if crc32.Checksum(head, castagnoli) != headSum {
		return errDamaged("its header fails its checksum")
	}
	n := int64(4 * len(r.batches))
	sums, err := r.source.hold(footerStart-fixed-n, n)
	r.sums = append([]byte{}, sums...)
	return err
}

// Schema returns the file's schema.
func (r *Reader) Schema() *arrow.Schema { return r.file.Schema() }

// Sealed reports whether the file has checksums.
func (r *Reader) Sealed() bool { return r.sums != nil }

// Rows returns the number of rows in each batch.
func (r *Reader) Rows() []int {
	rows := make([]int, len(r.batches))
	for i, b := range r.batches {
		rows[i] = int(b.rows)
	}
	return rows
}

// Read passes batch i to use, which must keep none of its memory. The library does not
// check an array's contents, so a panic in use is also reported as damage to the file.
func (r *Reader) Read(i int, use func(arrow.Record) error) (err error) {
	b := r.batches[i]
	defer catch(&err)
	if b.metadata+b.body > maxBatchBytes {
		return fmt.Errorf("block %d is past the limit of %d MB\nsave the table in smaller record batches",
			i+1, maxBatchBytes>>20)
	}
	defer r.borrow()()
	packed, err := r.source.hold(b.offset, b.metadata+b.body)
	if err != nil {
		return err
	}
	if r.Sealed() && crc32.Checksum(packed, castagnoli) != binary.LittleEndian.Uint32(r.sums[4*i:]) {
		return errDamaged(fmt.Sprintf("block %d of %d fails its checksum", i+1, len(r.batches)))
	}
	// The blocks share one allowance, or many small ones could each unpack to 32 MB.
	r.memory.reset(min(input.Budget(b.body), input.Budget(r.source.Size())/int64(len(r.batches))+100*b.body))
	record, err := r.file.RecordAt(i)
	if err != nil {
		return errDamaged(err.Error())
	}
	defer record.Release()
	return use(record)
}

// catch turns a panic, which is how the library reports most damage, into an error.
func catch(err *error) {
	if fault := recover(); fault != nil {
		*err = errDamaged(fmt.Sprintf("%.200v", fmt.Sprint(fault)))
	}
}
