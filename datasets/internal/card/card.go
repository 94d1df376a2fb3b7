// Package card reads the serial output of Toledo's acquisition card: frames of four 12-bit
// values, two bytes each with the high byte first, ended by 0D or by 0D 0A.
//
// 0D and 0A also occur inside values, so frames are told by position.
package card

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/scanemg/scanemg/datasets/internal/content"
)

// Channels is the number of values in a frame.
const Channels = 4

const (
	valueBytes = 2 * Channels
	// framesToLock is how many frames in a row show where frames start, and how they end.
	framesToLock = 3
	// maxSearch is how many bytes may pass without a frame.
	maxSearch = 1 << 20
)

var errNoFrames = errors.New("no frames of the acquisition card were found\n" +
	"a frame is four 12-bit values, two bytes each, and then 0D or 0D 0A")

// A Decoder reads frames as they arrive.
type Decoder struct {
	in *bufio.Reader
	// size is that of a frame with its ending, and 0 until the first is found.
	size int
	// lost counts the frames that are still to be reported as missing.
	lost int
}

// NewDecoder returns a decoder of bytes, or of their hexadecimal text.
func NewDecoder(source io.Reader) *Decoder {
	in := bufio.NewReader(source)
	if head, _ := in.Peek(2 * valueBytes); isHexadecimal(head) {
		in = bufio.NewReader(&hexReader{in: in})
	}
	return &Decoder{in: in}
}

// startsFrames reports whether data starts with n frames of the given size, or with at least one and then ends.
func startsFrames(data []byte, size, n int) bool {
	for i := range min(n*size, len(data)) {
		switch place := i % size; {
		case place < valueBytes && place%2 == 0 && data[i] > 0x0f,
			place == valueBytes && data[i] != '\r',
			place > valueBytes && data[i] != '\n':
			return false
		}
	}
	return len(data) >= size
}

// lock skips to where frames start, and returns the number of bytes skipped.
func (d *Decoder) lock() (skipped int, err error) {
	for ; skipped < maxSearch; skipped++ {
		ahead, err := d.in.Peek(framesToLock * (valueBytes + 2))
		if len(ahead) <= valueBytes || err != nil && err != io.EOF {
			return skipped, err
		}
		for size := valueBytes + 2; size > valueBytes; size-- {
			if (d.size == 0 || d.size == size) && startsFrames(ahead, size, framesToLock) {
				d.size = size
				return skipped, nil
			}
		}
		d.in.Discard(1)
	}
	return skipped, errNoFrames
}

// resynchronise skips a damaged frame, and returns the number of bytes skipped. Steady values
// that hold 0D can look like frames out of step, so it first tries the likeliest damage: one byte.
func (d *Decoder) resynchronise() (skipped int, err error) {
	ahead, _ := d.in.Peek((framesToLock + 2) * d.size)
	lengths := []int{d.size - 1, d.size, d.size + 1}
	if startsFrames(ahead, d.size, 1) {
		lengths = []int{2*d.size - 1} // this frame and the next share a byte, so neither can be trusted
	}
	for _, length := range lengths {
		if startsFrames(ahead[min(length, len(ahead)):], d.size, framesToLock) {
			return d.in.Discard(length)
		}
	}
	d.in.Discard(1)
	skipped, err = d.lock()
	return 1 + skipped, err
}

// Next fills frame with the next four values. A frame that was damaged gives NaN, so that time is kept.
func (d *Decoder) Next(frame []float64) error {
	if d.size == 0 {
		if _, err := d.lock(); err == io.EOF {
			return errNoFrames
		} else if err != nil {
			return err
		}
	}
	if d.lost == 0 {
		ahead, err := d.in.Peek(2 * d.size)
		if len(ahead) < d.size {
			return err
		}
		// A frame that lost a byte can borrow a 0D from the next, which then starts a byte early.
		if startsFrames(ahead, d.size, 2) ||
			startsFrames(ahead, d.size, 1) && !startsFrames(ahead[d.size-1:], d.size, 1) {
			for i := range frame {
				frame[i] = float64(binary.BigEndian.Uint16(ahead[2*i:]))
			}
			d.in.Discard(d.size)
			return nil
		}
		skipped, err := d.resynchronise()
		if err != nil {
			return err
		}
		d.lost = (skipped + d.size/2) / d.size
		if d.lost == 0 {
			return d.Next(frame) // stray bytes between two frames
		}
	}
	d.lost--
	for i := range frame {
		frame[i] = math.NaN()
	}
	return nil
}

// Is reports whether data starts with so many frames that it can hardly be anything else.
func Is(data []byte) bool {
	const frames = 12
	d := NewDecoder(bytes.NewReader(data[:min(len(data), 4096)]))
	skipped, err := d.lock()
	if err != nil || skipped > 2*d.size {
		return false
	}
	ahead, err := d.in.Peek(frames * d.size)
	return err == nil && startsFrames(ahead, d.size, frames)
}

// Read decodes a file.
func Read(data []byte) (*content.Content, error) {
	if err := content.CheckSize(Channels, int64(len(data)/(valueBytes+1)*Channels)); err != nil {
		return nil, err
	}
	c := &content.Content{Format: "card"}
	c.Channels = content.Numbered(Channels)
	d, frame, lost, first := NewDecoder(bytes.NewReader(data)), make([]float64, Channels), 0, 0
	for {
		if err := d.Next(frame); err == io.EOF {
			break
		} else if err != nil {
			return nil, err
		}
		for i, value := range frame {
			c.Channels[i].Samples = append(c.Channels[i].Samples, value)
		}
		if math.IsNaN(frame[0]) {
			lost++
			if lost == 1 {
				first = len(c.Channels[0].Samples)
			}
		}
	}
	if lost > 0 {
		c.Warn(fmt.Sprintf("damaged frames are read as missing samples: %d in all, first frame %d", lost, first))
	}
	return c, nil
}
