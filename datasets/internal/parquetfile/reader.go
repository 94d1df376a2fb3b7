package parquetfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/scanemg/scanemg/internal/input"
)

const maxFooterBytes = 256 << 20

// A Reader reads row groups in any order. It is not safe for concurrent use.
type Reader struct {
	source *io.SectionReader
	schema *arrow.Schema
	leaves []leaf
	groups []group
	sums   []byte // nil without a seal
}

// A group is a row group: a chunk of each column.
type group struct {
	rows, bytes int64
	chunks      []chunk
}

type chunk struct {
	offset, bytes, values int64
	codec                 format.CompressionCodec
}

// NewReader opens a file of the given size.
func NewReader(file io.ReaderAt, size int64) (_ *Reader, err error) {
	defer catch(&err)
	r := &Reader{source: io.NewSectionReader(file, 0, size)}
	footer, start, err := r.readFooter()
	if err != nil {
		return nil, err
	}
	sealed, err := r.checkSeal(footer, start)
	if err != nil {
		return nil, err
	}
	var description format.FileMetaData
	if _, err := decodeThrift(footer, &description); err != nil {
		return nil, errDamaged("its footer makes no sense")
	}
	r.leaves, r.schema, err = readSchema(&description)
	if err != nil {
		return nil, err
	}
	if err := r.findGroups(description.RowGroups, start); err != nil {
		return nil, err
	}
	if sealed {
		n := int64(4 * len(r.groups))
		r.sums, err = r.read([]byte{}, start-sealBytes-n, n)
	}
	return r, err
}

// read returns n bytes of the file, in buffer if there is room.
func (r *Reader) read(buffer []byte, start, n int64) ([]byte, error) {
	if start < 0 || n < 0 || n > r.source.Size()-start {
		return nil, errDamaged("it points outside itself")
	}
	buffer = slices.Grow(buffer[:0], int(n))[:n]
	if read, err := r.source.ReadAt(buffer, start); int64(read) < n {
		return nil, err
	}
	return buffer, nil
}

func (r *Reader) readFooter() (footer []byte, start int64, err error) {
	const tail = int64(4 + len(Magic))
	size := r.source.Size()
	end, err := r.read(nil, max(0, size-tail), min(size, tail))
	if err != nil {
		return nil, 0, err
	}
	if size < tail+int64(len(Magic)) || string(end[4:]) != Magic {
		return nil, 0, fmt.Errorf("the Parquet file is truncated: it ends after %d bytes, without its footer\n"+
			"make or copy it again", size)
	}
	length := int64(binary.LittleEndian.Uint32(end))
	if length > maxFooterBytes {
		return nil, 0, errDamaged("its footer is too long")
	}
	start = size - tail - length
	footer, err = r.read(nil, start, length)
	return footer, start, err
}

// sealBytes is the size of the seal, less the row groups' checksums.
const sealBytes = int64(4 + len(sealMagic))

func (r *Reader) checkSeal(footer []byte, start int64) (sealed bool, err error) {
	if start < sealBytes {
		return false, nil
	}
	seal, err := r.read(nil, start-sealBytes, sealBytes)
	if err != nil || string(seal[4:]) != sealMagic {
		return false, err
	}
	if binary.LittleEndian.Uint32(seal) != crc32.Checksum(footer, castagnoli) {
		return false, errDamaged("its footer fails its checksum")
	}
	return true, nil
}

// findGroups keeps the little that is needed of each row group, which must lie before end.
func (r *Reader) findGroups(stored []format.RowGroup, end int64) error {
	total, cells := int64(0), int64(0)
	for i, s := range stored {
		if len(s.Columns) != len(r.leaves) || s.NumRows < 0 {
			return errDamaged(fmt.Sprintf("row group %d does not fit the columns", i+1))
		}
		g := group{rows: s.NumRows}
		for _, column := range s.Columns {
			meta := column.MetaData
			c := chunk{meta.DataPageOffset, meta.TotalCompressedSize, meta.NumValues, meta.Codec}
			if first := meta.DictionaryPageOffset; first > 0 && (first < c.offset || c.offset == 0) {
				c.offset = first
			}
			total += c.bytes
			if column.FilePath != "" || c.offset < 0 || c.bytes < 0 || c.bytes > end-c.offset || total > end {
				return errDamaged(fmt.Sprintf("row group %d lies outside the file", i+1))
			}
			// A column of one value takes no space in the file, however long it is.
			if c.values < g.rows || c.values > max(end, input.Budget(end)/4)-cells {
				return fmt.Errorf("row group %d claims %d values, so %w", i+1, c.values, input.ErrUnpacksTooFar)
			}
			g.chunks, g.bytes, cells = append(g.chunks, c), g.bytes+c.bytes, cells+c.values
		}
		r.groups = append(r.groups, g)
	}
	return nil
}

// Schema returns the file's schema.
func (r *Reader) Schema() *arrow.Schema { return r.schema }

// Sealed reports whether the file has checksums that a Writer made.
func (r *Reader) Sealed() bool { return r.sums != nil }

// Rows returns the number of rows in each row group.
func (r *Reader) Rows() []int {
	rows := make([]int, len(r.groups))
	for i, g := range r.groups {
		rows[i] = int(g.rows)
	}
	return rows
}

// Read passes row group i to use. A panic in use is reported as damage to the file.
func (r *Reader) Read(i int, use func(arrow.Record) error) (err error) {
	defer catch(&err)
	g := r.groups[i]
	// The groups share one allowance, or many small ones could each unpack to 32 MB.
	share := input.Budget(r.source.Size())/int64(len(r.groups)) + 100*g.bytes
	pages := &pageReader{left: min(input.Budget(g.bytes), share)}
	arrays, sum := make([]arrow.Array, len(g.chunks)), uint32(0)
	var stored []byte
	for n, c := range g.chunks {
		stored, err = r.read(stored, c.offset, c.bytes)
		if err != nil {
			return err
		}
		sum = crc32.Update(sum, castagnoli, stored)
		values, err := pages.readChunk(stored, c, r.leaves[n])
		if errors.Is(err, input.ErrUnpacksTooFar) || errors.Is(err, errUnsupported) {
			return fmt.Errorf("the column %q: %w", r.schema.Field(n).Name, err)
		} else if err != nil {
			return errDamaged(fmt.Sprintf("row group %d, column %q: %v", i+1, r.schema.Field(n).Name, err))
		}
		arrays[n] = r.leaves[n].array(values)
	}
	if r.Sealed() && sum != binary.LittleEndian.Uint32(r.sums[4*i:]) {
		return errDamaged(fmt.Sprintf("row group %d of %d fails its checksum", i+1, len(r.groups)))
	}
	return use(array.NewRecord(r.schema, arrays, g.rows))
}

// decodeThrift reads a description from the start of data, and returns the rest.
func decodeThrift[T format.FileMetaData | format.PageHeader](data []byte, into *T) (rest []byte, err error) {
	source := new(thrift.CompactProtocol).NewReaderFromBytes(data)
	err = thrift.NewDecoder(&boundedLists{source, len(data)}).Decode(into)
	return data[min(source.BytesRead(), len(data)):], err
}

// boundedLists refuses lists that claim more items than there are bytes, before room is made for them.
type boundedLists struct {
	thriftReader
	items int
}

type thriftReader = thrift.Reader // which has a method of that name

func (b *boundedLists) ReadList() (thrift.List, error) {
	list, err := b.thriftReader.ReadList()
	b.items -= int(list.Size)
	if b.items < 0 {
		return thrift.List{}, io.ErrUnexpectedEOF
	}
	return list, err
}
