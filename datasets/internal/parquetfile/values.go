package parquetfile

import (
	"encoding/binary"
	"fmt"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/parquet-go/parquet-go/encoding/bytestreamsplit"
	"github.com/parquet-go/parquet-go/encoding/delta"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/format"
)

// oldDictionary is the number that older programs give to RLEDictionary.
const oldDictionary format.Encoding = 2

// values holds the values that are there, one after another, in little-endian bytes.
type values struct {
	width int
	data  []byte
	ends  []int32 // where each value ends, if their widths vary
}

func newValues(width, room int) values {
	return values{width: width, data: make([]byte, 0, width*room)}
}

func (v *values) at(i int) []byte {
	switch {
	case v.width > 0:
		return v.data[:len(v.data):len(v.data)][i*v.width:][:v.width]
	case i == 0:
		return v.data[:v.ends[0]]
	}
	return v.data[v.ends[i-1]:v.ends[i]]
}

func (v *values) add(value []byte) {
	v.data = append(v.data, value...)
	if v.width == 0 {
		v.ends = append(v.ends, int32(len(v.data)))
	}
}

// appendPlain adds n values that are not encoded.
func (v *values) appendPlain(page []byte, n int, l leaf) error {
	switch {
	case l.physical == format.Boolean:
		for i := range n {
			v.data = append(v.data, page[i/8]>>(i%8)&1)
		}
	case v.width == 0:
		for range n {
			var value []byte
			value, page = cutPrefixed(page)
			v.add(value)
		}
	case n < 0 || n*v.width > len(page):
		return errCount
	default:
		v.data = append(v.data, page[:n*v.width]...)
	}
	return nil
}

// appendValues adds the n values of a page.
func (p *pageReader) appendValues(v *values, page dataPage, n int, l leaf) (err error) {
	data := page.values
	switch page.encoding {
	case format.Plain:
		if v.width == 0 {
			err = p.spend(int64(len(data)))
		}
	case oldDictionary, format.RLEDictionary:
		return p.appendIndexed(v, data, n)
	case format.RLE: // of booleans
		runs, _ := cutPrefixed(data)
		err = p.decodeLevels(runs, n, 1)
		data, l.physical = p.levels, format.FixedLenByteArray
	case format.ByteStreamSplit:
		data, err = new(bytestreamsplit.Encoding).DecodeFixedLenByteArray(nil, data, v.width)
	case format.DeltaBinaryPacked, format.DeltaLengthByteArray, format.DeltaByteArray:
		return p.appendDeltas(v, page, n)
	default:
		return fmt.Errorf("the encoding %v %w", page.encoding, errUnsupported)
	}
	if err != nil {
		return err
	}
	return v.appendPlain(data, n, l)
}

// appendIndexed adds values by their places in the dictionary.
func (p *pageReader) appendIndexed(v *values, data []byte, n int) error {
	runs, err := checkRuns(data[1:], int(data[0]), n)
	if err != nil {
		return err
	}
	p.indices, err = (&rle.Encoding{BitWidth: int(data[0])}).DecodeInt32(p.indices, runs)
	if err != nil {
		return err
	}
	if v.width == 4 { // the usual case, which is worth a loop of its own
		for _, index := range p.indices[:n] {
			v.data = binary.LittleEndian.AppendUint32(v.data, binary.LittleEndian.Uint32(p.dictionary.data[4*index:]))
		}
		return nil
	}
	for _, index := range p.indices[:n] {
		value := p.dictionary.at(int(index))
		if err := p.spend(int64(len(value) - v.width)); err != nil {
			return err
		}
		v.add(value)
	}
	return nil
}

func (p *pageReader) appendDeltas(v *values, page dataPage, n int) error {
	// The third number of the header is that of the values, for which the decoder makes room.
	claimed, rest := uint64(0), page.values
	for range 3 {
		value, size := binary.Uvarint(rest)
		claimed, rest = value, rest[size:]
	}
	if claimed != uint64(n) {
		return errCount
	}
	var data []byte
	var offsets []uint32
	var err error
	switch {
	case page.encoding == format.DeltaLengthByteArray:
		data, offsets, err = new(delta.LengthByteArrayEncoding).DecodeByteArray(nil, page.values, nil)
	case page.encoding == format.DeltaByteArray:
		data, offsets, err = new(delta.ByteArrayEncoding).DecodeByteArray(nil, page.values, nil)
	case v.width == 4:
		numbers, err := new(delta.BinaryPackedEncoding).DecodeInt32(nil, page.values)
		v.data = append(v.data, arrow.Int32Traits.CastToBytes(numbers)...)
		return err
	default:
		numbers, err := new(delta.BinaryPackedEncoding).DecodeInt64(nil, page.values)
		v.data = append(v.data, arrow.Int64Traits.CastToBytes(numbers)...)
		return err
	}
	if err != nil {
		return err
	}
	for i := range n {
		v.add(data[offsets[i]:offsets[i+1]])
	}
	return p.spend(int64(len(data)))
}
