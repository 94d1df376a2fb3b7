package parquetfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/bits"
	"slices"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/scanemg/scanemg/internal/input"
)

var (
	errUnsupported = errors.New("cannot be read\nsave the table with the usual settings of pandas, polars or pyarrow")
	errCount       = errors.New("a page does not hold what it claims")
)

// A column holds the decoded pages of one chunk.
type column struct {
	values
	slots int // values, with the missing ones
	// The levels of each slot. Definitions stay nil while every value is there.
	definitions, repetitions []uint8
}

// A pageReader decodes the chunks of one row group.
type pageReader struct {
	left       int64 // bytes that may yet be unpacked
	unpacked   []byte
	levels     []uint8
	indices    []int32
	dictionary values
}

func (p *pageReader) spend(bytes int64) error {
	p.left -= bytes
	if bytes < 0 || p.left < 0 {
		return input.ErrUnpacksTooFar
	}
	return nil
}

func (p *pageReader) readChunk(stored []byte, c chunk, l leaf) (*column, error) {
	if err := p.spend(c.values * int64(max(l.width, 4))); err != nil {
		return nil, err
	}
	col := &column{values: newValues(l.width, int(c.values))}
	p.dictionary = newValues(l.width, 0)
	for int64(col.slots) < c.values {
		var header format.PageHeader
		rest, err := decodeThrift(stored, &header)
		size := int(header.CompressedPageSize)
		if err != nil || size < 0 || size > len(rest) {
			return nil, errors.New("a page's header makes no sense")
		}
		page := rest[:size:size]
		if header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(page) {
			return nil, errors.New("a page fails its checksum")
		}
		if err := p.readPage(col, &header, page, c, l); err != nil {
			return nil, err
		}
		stored = rest[size:]
	}
	return col, nil
}

// A dataPage is what the two versions of a page of values have in common, unpacked.
type dataPage struct {
	slots                            int
	encoding                         format.Encoding
	repetitions, definitions, values []byte
}

func (p *pageReader) readPage(col *column, header *format.PageHeader, page []byte, c chunk, l leaf) (err error) {
	var data dataPage
	switch size := int(header.UncompressedPageSize); header.Type {
	case format.DictionaryPage:
		page, err = p.unpack(page, size, c.codec)
		if err != nil {
			return err
		}
		return p.dictionary.appendPlain(page, int(header.DictionaryPageHeader.V.NumValues), l)
	case format.DataPage:
		data, err = p.firstVersion(header.DataPageHeader.V, page, size, c, l)
	case format.DataPageV2:
		data, err = p.secondVersion(header.DataPageHeaderV2.V, page, size, c)
	default:
		return nil // an index
	}
	if err != nil {
		return err
	}
	if data.slots < 0 || int64(col.slots+data.slots) > c.values {
		return errCount
	}
	present, err := p.readLevels(col, data, l)
	col.slots += data.slots
	if err != nil || present == 0 {
		return err
	}
	return p.appendValues(&col.values, data, present, l)
}

// firstVersion reads a page that is packed whole, and in which each kind of level follows its length.
func (p *pageReader) firstVersion(h format.DataPageHeader, page []byte, size int, c chunk, l leaf) (dataPage, error) {
	page, err := p.unpack(page, size, c.codec)
	if err != nil {
		return dataPage{}, err
	}
	data := dataPage{slots: int(h.NumValues), encoding: h.Encoding}
	if l.defined > 0 && h.DefinitionLevelEncoding != format.RLE {
		return data, fmt.Errorf("levels in %v %w", h.DefinitionLevelEncoding, errUnsupported)
	}
	if l.list {
		data.repetitions, page = cutPrefixed(page)
	}
	if l.defined > 0 {
		data.definitions, page = cutPrefixed(page)
	}
	data.values = page
	return data, nil
}

// secondVersion reads a page whose levels are never packed.
func (p *pageReader) secondVersion(h format.DataPageHeaderV2, page []byte, size int, c chunk) (_ dataPage, err error) {
	middle := int(h.RepetitionLevelsByteLength)
	end := middle + int(h.DefinitionLevelsByteLength)
	data := dataPage{int(h.NumValues), h.Encoding, page[:middle], page[middle:end], page[end:]}
	if h.IsCompressed.V || !h.IsCompressed.Valid {
		data.values, err = p.unpack(data.values, size-end, c.codec)
	}
	return data, err
}

// cutPrefixed splits off as many bytes as the first four say.
func cutPrefixed(data []byte) (part, rest []byte) {
	end := 4 + int(binary.LittleEndian.Uint32(data))
	return data[4:end:end], data[end:]
}

// readLevels adds a page's levels to the column, and returns how many of its values are there.
func (p *pageReader) readLevels(col *column, data dataPage, l leaf) (present int, err error) {
	if l.list {
		if err := p.decodeLevels(data.repetitions, data.slots, 1); err != nil {
			return 0, err
		}
		col.repetitions = append(col.repetitions, p.levels...)
	}
	if l.defined == 0 {
		return data.slots, nil
	}
	if err := p.decodeLevels(data.definitions, data.slots, l.defined); err != nil {
		return 0, err
	}
	present = bytes.Count(p.levels, []uint8{l.defined})
	if present < data.slots && col.definitions == nil {
		col.definitions = bytes.Repeat([]uint8{l.defined}, col.slots)
	}
	if col.definitions != nil {
		col.definitions = append(col.definitions, p.levels...)
	}
	return present, nil
}

func (p *pageReader) decodeLevels(runs []byte, n int, highest uint8) (err error) {
	width := bits.Len8(highest)
	runs, err = checkRuns(runs, width, n)
	if err != nil {
		return err
	}
	p.levels, err = (&rle.Encoding{BitWidth: width}).DecodeLevels(p.levels, runs)
	if err == nil {
		p.levels = p.levels[:n]
	}
	return err
}

// checkRuns returns the runs of Parquet's hybrid encoding that hold n values. It refuses
// those that claim far more, for which the decoder would make room.
func checkRuns(runs []byte, width, n int) ([]byte, error) {
	const padding = 1 << 12
	end := 0
	for left := n; left > 0; {
		head, size := binary.Uvarint(runs[min(end, len(runs)):])
		if size <= 0 || head>>1 > uint64(left+padding) {
			return nil, errCount
		}
		count, packed := int(head>>1), head&1 == 1
		if packed { // in eights
			end, left = end+size+count*width, left-8*count
		} else {
			end, left = end+size+(width+7)/8, left-count
		}
	}
	if end > len(runs) { // some writers leave off the last run's padding
		return append(slices.Clip(runs), make([]byte, min(end-len(runs), 8*width))...), nil
	}
	return runs[:end], nil
}

var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true))
})

// unpack returns a page of the given size, which is valid until the next call.
func (p *pageReader) unpack(packed []byte, size int, codec format.CompressionCodec) ([]byte, error) {
	if codec == format.Uncompressed || size == 0 {
		return packed, nil
	}
	if size < 0 || int64(size) > p.left+input.Budget(int64(len(packed))) {
		return nil, input.ErrUnpacksTooFar
	}
	p.unpacked = slices.Grow(p.unpacked[:0], size)
	page := p.unpacked[:size:size]
	n, err := decompress(page, packed, codec)
	if err == nil && n != size {
		err = errCount
	}
	return page, err
}

// decompress fills page, and never makes more room than that.
func decompress(page, packed []byte, codec format.CompressionCodec) (n int, err error) {
	switch codec {
	case format.Snappy:
		n, err = s2.DecodedLen(packed)
		if err == nil && n == len(page) {
			_, err = s2.Decode(page, packed)
		}
		return n, err
	case format.Zstd:
		decoder, err := zstdDecoder()
		if err == nil {
			page, err = decoder.DecodeAll(packed, page[:0])
		}
		return len(page), err
	case format.Lz4Raw:
		return lz4.UncompressBlock(packed, page)
	case format.Brotli:
		return io.ReadFull(brotli.NewReader(bytes.NewReader(packed)), page)
	case format.Gzip:
		source, err := gzip.NewReader(bytes.NewReader(packed))
		if err != nil {
			return 0, err
		}
		return io.ReadFull(source, page)
	}
	return 0, fmt.Errorf("the compression %v %w", codec, errUnsupported)
}
