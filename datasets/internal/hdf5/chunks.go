package hdf5

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"github.com/klauspost/compress/zlib"
)

// The filters that are undone (IV.A.2.l).
const (
	filterDeflate    = 1
	filterShuffle    = 2
	filterFletcher32 = 3
)

// filters returns the numbers of a data set's filters, in the order in which they were applied.
func (o *Object) filters() (filters []uint64, err error) {
	m, ok := o.find(messageFilters)
	if !ok {
		return nil, nil
	}
	r := o.file.over(m.body)
	version, count := r.uint(1), r.uint(1)
	if version == 1 {
		r.skip(6)
	}
	for range count {
		filter, nameSize := r.uint(2), uint64(0)
		if !r.failed && (filter < filterDeflate || filter > filterFletcher32) {
			return nil, UnsupportedError(fmt.Sprint("filter ", filter))
		}
		if version == 1 {
			nameSize = padded(r.uint(2))
		}
		r.skip(2)
		values := 4 * r.uint(2)
		if version == 1 {
			values = padded(values)
		}
		r.bytes(nameSize + values)
		filters = append(filters, filter)
	}
	return filters, r.err()
}

// An unpacker undoes the filters of one chunk after another, in buffers that it keeps.
type unpacker struct {
	filters              []uint64
	size, elementSize    int
	inflated, unshuffled []byte
	inflater             io.ReadCloser
}

// readChunks puts a data set together from the chunks in its tree.
func (o *Object) readChunks(a Array, stored layout) ([]byte, error) {
	rank, size := len(a.Shape), int64(1)
	for _, length := range stored.chunk {
		size = min(size*int64(length), 1<<31)
	}
	if rank == 0 || len(stored.chunk) != rank+1 || stored.chunk[rank] != a.Size || size == 0 || size == 1<<31 {
		return nil, ErrDamaged
	}
	filters, err := o.filters()
	if err != nil {
		return nil, err
	}
	u := unpacker{filters: filters, size: int(size), elementSize: a.Size}
	data, corner := make([]byte, a.size()), make([]int, rank)
	o.file.budget += a.size() // each chunk is counted instead
	unspent := o.file.budget
	err = o.file.walk(stored.address, 8+8*(rank+1), func(key []byte, address Address) error {
		if err := o.file.spend(size); err != nil {
			return err
		}
		r, source := o.file.over(key), o.file.at(address)
		packed, skipped := source.bytes(r.uint(4)), r.uint(4)
		for i := range corner {
			corner[i] = int(min(r.uint(8), uint64(a.Shape[i])))
		}
		chunk, ok := u.unpack(packed, skipped)
		if source.failed || !ok {
			return ErrDamaged
		}
		place(data, chunk, a.Shape, stored.chunk[:rank], corner)
		return nil
	})
	o.file.budget = min(o.file.budget, unspent-a.size())
	return data, err
}

// place copies what lies inside an array of a chunk that starts at a corner.
func place(array, chunk []byte, arrayShape, chunkShape, corner []int) {
	arrayStride, chunkStride := len(array)/arrayShape[0], len(chunk)/chunkShape[0]
	inside := min(chunkShape[0], arrayShape[0]-corner[0])
	array = array[corner[0]*arrayStride:]
	if len(corner) == 1 {
		copy(array, chunk[:inside*chunkStride])
		return
	}
	for i := range inside {
		place(array[i*arrayStride:][:arrayStride], chunk[i*chunkStride:][:chunkStride], arrayShape[1:], chunkShape[1:],
			corner[1:])
	}
}

// unpack undoes the filters, but for those whose bit in skipped is set. The chunk is valid until the next call.
func (u *unpacker) unpack(data []byte, skipped uint64) (chunk []byte, ok bool) {
	ok = true
	for i, filter := range slices.Backward(u.filters) {
		switch {
		case !ok || skipped>>i&1 == 1:
		case filter == filterDeflate:
			data, ok = u.inflate(data)
		case filter == filterShuffle:
			data = u.unshuffle(data)
		default:
			data, ok = checkFletcher32(data)
		}
	}
	return data, ok && len(data) == u.size
}

func (u *unpacker) inflate(packed []byte) (data []byte, ok bool) {
	var err error
	if u.inflater == nil {
		const checksum = 4
		u.inflated = make([]byte, u.size+checksum+1)
		u.inflater, err = zlib.NewReader(bytes.NewReader(packed))
	} else {
		err = u.inflater.(zlib.Resetter).Reset(bytes.NewReader(packed), nil)
	}
	// Reading to the end checks the stream's own checksum.
	size := 0
	for err == nil && size < len(u.inflated) {
		var n int
		n, err = u.inflater.Read(u.inflated[size:])
		size += n
	}
	return u.inflated[:size], err == io.EOF
}

// unshuffle gathers each element's bytes, which were stored with all the first ones first.
func (u *unpacker) unshuffle(data []byte) []byte {
	u.unshuffled = append(u.unshuffled[:0], data...)
	count := len(data) / u.elementSize
	for b := range u.elementSize {
		for i, value := range data[b*count:][:count] {
			u.unshuffled[i*u.elementSize+b] = value
		}
	}
	return u.unshuffled
}

// checkFletcher32 takes the checksum off the end of data, and reports whether it is right.
func checkFletcher32(data []byte) (rest []byte, ok bool) {
	const modulus = 65535
	if len(data) < 4 {
		return nil, false
	}
	rest, stored := data[:len(data)-4], binary.LittleEndian.Uint32(data[len(data)-4:])
	var low, high uint32
	for i := 0; i < len(rest); i += 2 {
		word := uint32(rest[i]) << 8
		if i+1 < len(rest) {
			word |= uint32(rest[i+1])
		}
		low = (low + word) % modulus
		high = (high + low) % modulus
	}
	matches := func(sum uint32) bool { return sum&0xffff%modulus == low && sum>>16%modulus == high }
	// Releases of the library before 1.6.3 swapped the bytes of each half.
	return rest, matches(stored) || matches(bits.RotateLeft32(bits.ReverseBytes32(stored), 16))
}
