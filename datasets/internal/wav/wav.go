// Package wav reads and writes WAV files. Whole numbers are read as the counts that they are.
package wav

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/electrode"
)

// Codes of the format chunk.
const (
	codePCM        = 1
	codeFloat      = 3
	codeExtensible = 0xfffe
)

// descriptionChunk holds the names, the units and the exact rate. Other programs
// skip this chunk without a warning, and drop it when they save other samples.
const descriptionChunk = "JUNK"

var order = binary.LittleEndian

// Is reports whether data starts as a WAV file does.
func Is(data []byte) bool {
	return len(data) >= 12 && string(data[:4]) == "RIFF" && string(data[8:12]) == "WAVE"
}

// Check reports a fault in the first bytes of a file of the given size.
func Check(head []byte, size int64) error {
	if !Is(head) || !bytes.Contains(head, []byte("fmt ")) {
		return errLacksChunks
	}
	format := head[bytes.Index(head, []byte("fmt ")):]
	encoding, _, _, err := parseFormat(format[min(8, len(format)):])
	if err != nil {
		return err
	}
	return content.CheckSize(0, (size-int64(len(head)))/int64(encoding.Size))
}

// Read decodes a file.
func Read(data []byte) (*content.Content, error) {
	if !Is(data) {
		return nil, errors.New("this is not a RIFF WAV file")
	}
	chunks, err := splitChunks(data[12:])
	if err != nil {
		return nil, err
	}
	format, frames := chunks["fmt "], chunks["data"]
	if frames == nil {
		return nil, errLacksChunks
	}
	encoding, channels, rate, err := parseFormat(format)
	if err != nil {
		return nil, err
	}
	c := &content.Content{Format: "wav"}
	c.Channels, err = encoding.Interleaved(frames, channels)
	if err != nil {
		return nil, err
	}
	for i := range c.Channels {
		c.Channels[i].Rate = rate
		if encoding.Kind == content.Unsigned {
			content.Scale(c.Channels[i].Samples, 1, -128) // samples of 8 bits are stored with silence at 128
		}
	}
	if text := chunks[descriptionChunk]; text != nil {
		description, err := content.ParseDescription(text)
		if err != nil {
			return nil, err
		}
		description.Apply(&c.Recording)
	}
	return c, nil
}

var errLacksChunks = errors.New(
	"the WAV file lacks its format or its samples\nit is damaged or truncated: copy it again")

func parseFormat(format []byte) (encoding content.Encoding, channels int, rate float64, err error) {
	if len(format) < 16 {
		return encoding, 0, 0, errLacksChunks
	}
	code, channels, rate := order.Uint16(format), int(order.Uint16(format[2:])), float64(order.Uint32(format[4:]))
	frameBytes, bits := int(order.Uint16(format[12:])), int(order.Uint16(format[14:]))
	if code == codeExtensible && len(format) >= 26 {
		code = order.Uint16(format[24:])
	}
	encoding = content.Encoding{Kind: content.Signed, Size: (bits + 7) / 8}
	switch {
	case code == codeFloat:
		encoding.Kind = content.Float
	case code != codePCM:
		return encoding, 0, 0,
			fmt.Errorf("the WAV file is compressed (format code %d), which scanemg does not read\nsave it as PCM", code)
	case encoding.Size == 1:
		encoding.Kind = content.Unsigned
	}
	if !encoding.Valid() || channels == 0 || frameBytes != channels*encoding.Size || !content.ValidRate(rate) {
		return encoding, 0, 0, fmt.Errorf("the WAV header makes no sense: %d channels of %d bits in frames of %d "+
			"bytes, at %g Hz", channels, bits, frameBytes, rate)
	}
	return encoding, channels, rate, nil
}

func splitChunks(data []byte) (map[string][]byte, error) {
	chunks := map[string][]byte{}
	for len(data) >= 8 {
		id, size, rest := string(data[:4]), int64(order.Uint32(data[4:])), data[8:]
		if id == "data" && (size == 0 || size == math.MaxUint32) {
			size = int64(len(rest)) // written to a pipe, or by a recorder that never closed the file
		}
		if size > int64(len(rest)) {
			if id == "data" {
				return nil, fmt.Errorf("the header claims %d bytes of samples, and the file holds %d\n"+
					"it is truncated: copy it again", size, len(rest))
			}
			break
		}
		if id == "data" || id == "fmt " || id == descriptionChunk && bytes.HasPrefix(rest, []byte(`{"scanemg"`)) {
			chunks[id] = rest[:size]
		}
		data = rest[min(size+size%2, int64(len(rest))):]
	}
	return chunks, nil
}

// Write writes 32-bit floats, unscaled. The channels must share a rate.
func Write(out io.Writer, recording *electrode.Recording) error {
	rate, err := content.SharedRate(recording.Channels)
	if err != nil {
		return err
	}
	description, err := content.Describe(recording)
	if err != nil {
		return err
	}
	if len(description)%2 == 1 {
		description = append(description, ' ')
	}
	frames := content.Longest(recording.Channels)
	frameBytes := 4 * len(recording.Channels)
	wholeRate := uint32(max(1, math.Round(rate)))
	var header []byte
	chunk := func(id string, size int) { header = order.AppendUint32(append(header, id...), uint32(size)) }
	chunk("RIFF", 0)
	chunk("WAVEfmt ", 18)
	header, _ = binary.Append(header, order, struct {
		Code, Channels          uint16
		Rate, BytesPerSecond    uint32
		FrameBytes, Bits, Extra uint16
	}{codeFloat, uint16(len(recording.Channels)), wholeRate, wholeRate * uint32(frameBytes), uint16(frameBytes), 32, 0})
	chunk("fact", 4)
	header = order.AppendUint32(header, uint32(frames))
	chunk(descriptionChunk, len(description))
	header = append(header, description...)
	chunk("data", frames*frameBytes)
	size := int64(len(header)-8) + int64(frames)*int64(frameBytes)
	if size > math.MaxUint32 {
		return errors.New("a WAV file holds at most 4 GB\nwrite Arrow or EDF instead")
	}
	order.PutUint32(header[4:], uint32(size))

	w := bufio.NewWriter(out)
	w.Write(header)
	for frame := range frames {
		for _, channel := range recording.Channels {
			w.Write(order.AppendUint32(w.AvailableBuffer(), math.Float32bits(float32(content.At(channel, frame)))))
		}
	}
	return w.Flush()
}
