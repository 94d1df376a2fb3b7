// Package mat reads the numeric variables of MATLAB files, versions 5 to 7.
package mat

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/zlib"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/textable"
)

const (
	headerBytes  = 128
	maxNesting   = 32
	maxVariables = 100_000
)

// Types of data element.
const (
	typeMatrix     = 14
	typeCompressed = 15
)

var numericTypes = map[uint32]content.Encoding{
	1: {Kind: content.Signed, Size: 1}, 2: {Kind: content.Unsigned, Size: 1},
	3: {Kind: content.Signed, Size: 2}, 4: {Kind: content.Unsigned, Size: 2},
	5: {Kind: content.Signed, Size: 4}, 6: {Kind: content.Unsigned, Size: 4},
	7: {Kind: content.Float, Size: 4}, 9: {Kind: content.Float, Size: 8},
	12: {Kind: content.Signed, Size: 8}, 13: {Kind: content.Unsigned, Size: 8},
}

var errDamaged = errors.New("the MAT file is damaged or truncated\nsave or copy it again")

// Is reports whether data starts with the header of version 5 or later.
func Is(data []byte) bool {
	return len(data) >= headerBytes && slices.Contains([]string{"\x00\x01IM", "\x01\x00MI", "\x00\x02IM", "\x02\x00MI"}, string(data[124:headerBytes]))
}

type reader struct {
	content.Content
	order     binary.ByteOrder
	budget    int64 // bytes that may still be unpacked
	values    int64
	variables int
}

// Read decodes a file. Fields of structs and cells of cell arrays get dotted names, such as trial.2.emg.
func Read(data []byte) (*content.Content, error) {
	const resave = "\nin MATLAB or Octave, load it and then run save('copy.mat', '-v7')"
	if !Is(data) {
		if bytes.HasPrefix(data, []byte("MATLAB")) {
			return nil, errDamaged
		}
		return nil, errors.New("this is not a MAT file of versions 5 to 7; it may be of version 4, which scanemg does not read" + resave)
	}
	r := &reader{order: binary.LittleEndian, budget: input.Budget(int64(len(data)))}
	r.Format, r.Unreadable = "mat", map[string]string{}
	if data[126] == 'M' {
		r.order = binary.BigEndian
	}
	if r.order.Uint16(data[124:]) == 0x0200 {
		return nil, errors.New("this is a MAT file of version 7.3 (HDF5), which scanemg does not read" + resave)
	}
	for rest := data[headerBytes:]; len(rest) > 0; {
		kind, body, err := r.next(&rest)
		if err == nil && kind == typeCompressed {
			kind, body, err = r.unpack(body)
		}
		if err == nil && kind == typeMatrix {
			err = r.variable(body, "", 0)
		}
		if err != nil {
			return nil, err
		}
	}
	r.applyRates()
	return &r.Content, nil
}

// next takes one data element off the front of rest.
func (r *reader) next(rest *[]byte) (kind uint32, body []byte, err error) {
	data := *rest
	if len(data) < 8 {
		return 0, nil, errDamaged
	}
	kind = r.order.Uint32(data)
	if size := kind >> 16; size > 4 {
		return 0, nil, errDamaged
	} else if size > 0 { // the short form, with the data inside the tag
		*rest = data[8:]
		return kind & 0xffff, data[4 : 4+size], nil
	}
	end := 8 + int64(r.order.Uint32(data[4:]))
	if end > int64(len(data)) {
		return 0, nil, errDamaged
	}
	if *rest = data[end:]; kind != typeCompressed {
		*rest = data[min((end+7)&^7, int64(len(data))):]
	}
	return kind, data[8:end], nil
}

func (r *reader) unpack(packed []byte) (kind uint32, body []byte, err error) {
	unpacker, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return 0, nil, errDamaged
	}
	var tag [8]byte
	if _, err := io.ReadFull(unpacker, tag[:]); err != nil {
		return 0, nil, errDamaged
	}
	size := int64(r.order.Uint32(tag[4:]))
	if r.budget -= size; r.budget < 0 {
		return 0, nil, input.ErrUnpacksTooFar
	}
	const padding = 8
	// Reading to the end checks the stream's checksum.
	if body, err = input.ReadAll(unpacker, size, size+padding, errDamaged); err != nil {
		return 0, nil, errDamaged
	}
	return r.order.Uint32(tag[:]), body, nil
}

var rateNames = []string{"fs", "srate", "sr", "sfreq", "fsamp", "fsample", "rate", "samplerate", "samplingrate", "samplefrequency", "samplingfrequency", "samplingfreq"}

// applyRates gives each array the rate that a scalar such as fs states, in its own struct or one further out.
func (r *reader) applyRates() {
	parent := func(name string) string {
		return strings.TrimSuffix(strings.TrimSuffix(name, content.LastName(name)), ".")
	}
	rates := map[string]float64{}
	for _, a := range r.Arrays {
		if len(a.Values) == 1 && content.ValidRate(a.Values[0]) && slices.Contains(rateNames, textable.Key(content.LastName(a.Name))) {
			scope, rate := parent(a.Name), a.Values[0]
			if _, unit := textable.SplitHeading(a.Name); unit == "kHz" {
				rate *= 1000
			}
			if other, ok := rates[scope]; ok && other != rate {
				r.Warnings = append(r.Warnings, fmt.Sprintf("the file states two rates, %g and %g Hz, so neither is used", other, rate))
				return
			}
			rates[scope] = rate
		}
	}
	for i := range r.Arrays {
		a := &r.Arrays[i]
		for scope := a.Name; scope != "" && a.Rate == 0; {
			scope = parent(scope)
			a.Rate = rates[scope]
		}
	}
}
