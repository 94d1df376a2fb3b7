package content

import (
	"encoding/binary"
	"math"
	"strconv"

	"github.com/apache/arrow/go/v15/arrow/float16"

	"github.com/scanemg/scanemg/electrode"
)

// A Kind of binary number has the letter that NumPy gives it.
type Kind byte

// The kinds of binary number.
const (
	Signed   Kind = 'i'
	Unsigned Kind = 'u'
	Float    Kind = 'f'
)

// An Encoding is a way to store one number in bytes.
type Encoding struct {
	Kind      Kind
	Size      int // bytes
	BigEndian bool
}

// Valid reports whether Decode knows the encoding.
func (e Encoding) Valid() bool {
	if e.Kind == Float {
		return e.Size == 2 || e.Size == 4 || e.Size == 8
	}
	return (e.Kind == Signed || e.Kind == Unsigned) && (e.Size >= 1 && e.Size <= 4 || e.Size == 8)
}

// Decode fills dst with the numbers that start every stride bytes of src. An infinity becomes NaN.
func (e Encoding) Decode(dst []float64, src []byte, stride int) {
	switch e {
	case Encoding{Signed, 2, false}:
		for i := range dst {
			dst[i] = float64(int16(binary.LittleEndian.Uint16(src[i*stride:])))
		}
	case Encoding{Float, 8, false}:
		for i := range dst {
			dst[i] = Finite(math.Float64frombits(binary.LittleEndian.Uint64(src[i*stride:])))
		}
	case Encoding{Float, 4, false}:
		for i := range dst {
			dst[i] = Finite(float64(math.Float32frombits(binary.LittleEndian.Uint32(src[i*stride:]))))
		}
	default:
		for i := range dst {
			dst[i] = e.decodeOne(src[i*stride:][:e.Size])
		}
	}
}

func (e Encoding) decodeOne(src []byte) float64 {
	var bits uint64
	for i, b := range src {
		if e.BigEndian {
			bits = bits<<8 | uint64(b)
		} else {
			bits |= uint64(b) << (8 * i)
		}
	}
	switch spare := 64 - 8*e.Size; {
	case e.Kind == Unsigned:
		return float64(bits)
	case e.Kind == Signed:
		return float64(int64(bits<<spare) >> spare)
	case e.Size == 2:
		return Finite(float64(float16.FromBits(uint16(bits)).Float32()))
	case e.Size == 4:
		return Finite(float64(math.Float32frombits(uint32(bits))))
	}
	return Finite(math.Float64frombits(bits))
}

// Finite turns an infinity into NaN, so that it counts as missing.
func Finite(value float64) float64 {
	if math.IsInf(value, 0) {
		return math.NaN()
	}
	return value
}

// Interleaved returns the channels, named by number, of whole frames that hold a sample of each.
func (e Encoding) Interleaved(frames []byte, channels int) ([]electrode.Channel, error) {
	if err := CheckSize(channels, int64(len(frames)/e.Size)); err != nil {
		return nil, err
	}
	decoded, frame := Numbered(channels), channels*e.Size
	for i := range decoded {
		decoded[i].Samples = make([]float64, len(frames)/frame)
		e.Decode(decoded[i].Samples, frames[min(i*e.Size, len(frames)):], frame)
	}
	return decoded, nil
}

// Numbered returns empty channels named 1, 2 and so on.
func Numbered(n int) []electrode.Channel {
	channels := make([]electrode.Channel, n)
	for i := range channels {
		channels[i].Name = strconv.Itoa(i + 1)
	}
	return channels
}
