package parquetfile

import (
	"encoding/binary"
	"math"
	"math/big"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/bitutil"
	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/parquet-go/parquet-go/format"
)

// array puts a column's values in their rows. It panics if they do not fit.
func (l leaf) array(c *column) arrow.Array {
	level := func(slot int) uint8 {
		if c.definitions == nil {
			return l.defined
		}
		return c.definitions[slot]
	}
	elements := l.elements(c)
	if !l.list {
		return array.MakeFromData(elements)
	}
	var starts []int32
	n := int32(0)
	for slot, repetition := range c.repetitions {
		if repetition == 0 {
			starts = append(starts, n)
		}
		if level(slot) >= l.element {
			n++
		}
	}
	rows, offsets := len(starts), append(starts, n)
	buffers := []*memory.Buffer{nil, memory.NewBufferBytes(arrow.Int32Traits.CastToBytes(offsets))}
	if l.size > 0 {
		for row := range rows {
			if int(offsets[row+1]-offsets[row]) != l.size {
				panic("a list is missing, or not of its column's size")
			}
		}
		buffers = buffers[:1]
	}
	return array.MakeFromData(array.NewData(l.columnType(), rows, buffers, []arrow.ArrayData{elements}, 0, 0))
}

// elements returns the values, with a null in the place of each that is missing.
func (l leaf) elements(c *column) arrow.ArrayData {
	v, length, nulls := c.values, c.slots, 0
	if l.decimal || l.physical == format.Int96 {
		v = l.convert(v)
	}
	var valid *memory.Buffer
	if c.definitions != nil {
		present, blank := v, make([]byte, v.width)
		bitmap := make([]byte, bitutil.BytesForBits(int64(c.slots)))
		v, length = newValues(v.width, c.slots), 0
		for _, level := range c.definitions {
			switch {
			case level < l.element: // a list that is empty or missing
				continue
			case level == l.defined:
				bitutil.SetBit(bitmap, length)
				v.add(present.at(length - nulls))
			default:
				v.add(blank)
				nulls++
			}
			length++
		}
		valid = memory.NewBufferBytes(bitmap)
	}
	buffers := []*memory.Buffer{valid, memory.NewBufferBytes(v.data)}
	if v.width == 0 {
		offsets := arrow.Int32Traits.CastToBytes(append([]int32{0}, v.ends...))
		buffers = []*memory.Buffer{valid, memory.NewBufferBytes(offsets), buffers[1]}
	} else if len(v.data) != length*v.width {
		panic(errCount)
	}
	return array.NewData(l.kind, length, buffers, nil, nulls, 0)
}

// convert turns decimals into float64, and the timestamps of older programs into nanoseconds since 1970.
func (l leaf) convert(stored values) values {
	n := len(stored.ends)
	if stored.width > 0 {
		n = len(stored.data) / stored.width
	}
	v := newValues(8, n)
	for i := range n {
		value := stored.at(i)
		if l.decimal {
			v.data = binary.LittleEndian.AppendUint64(v.data, math.Float64bits(l.unscaled(value)/math.Pow10(l.scale)))
			continue
		}
		const julianDayOf1970, day = 2_440_588, 86_400_000_000_000
		days := uint64(binary.LittleEndian.Uint32(value[8:])) - julianDayOf1970
		v.data = binary.LittleEndian.AppendUint64(v.data, days*day+binary.LittleEndian.Uint64(value))
	}
	return v
}

// unscaled returns a decimal's digits, which as bytes are in two's complement, the highest first.
func (l leaf) unscaled(value []byte) float64 {
	switch l.physical {
	case format.Int32:
		return float64(int32(binary.LittleEndian.Uint32(value)))
	case format.Int64:
		return float64(int64(binary.LittleEndian.Uint64(value)))
	}
	whole := new(big.Int).SetBytes(value)
	if len(value) > 0 && value[0] >= 0x80 {
		whole.Sub(whole, new(big.Int).Lsh(big.NewInt(1), uint(8*len(value))))
	}
	number, _ := whole.Float64()
	return number
}
