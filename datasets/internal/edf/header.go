// Package edf reads EDF, EDF+ and BDF files, and writes EDF+.
package edf

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/internal/textable"
)

const (
	edfMagic = "0       "
	bdfMagic = "\xffBIOSEMI"
	// partBytes is the size of the fixed header, and of each signal's part.
	partBytes = 256
	// lengthNote, in a signal's reserved field, gives its length without the padding of the last record.
	lengthNote = "samples="
)

// Is reports whether data starts as an EDF or a BDF file does.
func Is(data []byte) bool {
	head := string(data[:min(len(data), partBytes)])
	// A table of text may also start with a zero and spaces.
	return strings.HasPrefix(head, bdfMagic) ||
		strings.HasPrefix(head, edfMagic) && len(head) == partBytes && dateAndTime.MatchString(head[168:184])
}

var dateAndTime = regexp.MustCompile(`^([ \d]\d[.:/-][ \d]\d[.:/-][ \dy][\dy]){2}$`)

type header struct {
	sampleBytes   int
	discontinuous bool
	records       int // −1 if unknown
	duration      float64
	signals       []signal
}

type signal struct {
	label, unit, reserved     string
	physicalLow, physicalHigh float64
	digitalLow, digitalHigh   float64
	samples                   int // in each record
}

func (s signal) holdsAnnotations() bool {
	return s.label == "EDF Annotations" || s.label == "BDF Annotations"
}

// fields takes fixed-width text fields off the front of a header, and keeps the first fault.
type fields struct {
	rest []byte
	err  error
}

func (f *fields) text(width int) string {
	field := strings.Trim(string(f.rest[:width]), " \x00")
	f.rest = f.rest[width:]
	return field
}

func (f *fields) number(width int, name string) float64 {
	text := f.text(width)
	value, ok := textable.ParseNumber(text)
	if !ok && f.err == nil {
		f.err = fmt.Errorf("the EDF header gives %q for %s, which is not a number", text, name)
	}
	return value
}

func (f *fields) count(width int, name string, least float64) int {
	value := f.number(width, name)
	if value < least || value > 99_999_999 || value != math.Trunc(value) {
		if f.err == nil {
			f.err = fmt.Errorf("the EDF header gives %g for %s", value, name)
		}
		return 0
	}
	return int(value)
}

var errShortHeader = errors.New("the EDF file is truncated inside its header\ncopy it again")

// decodeNames turns the labels and the units into UTF-8, and returns the code page used.
// The format asks for ASCII, but devices put µ and their users' own scripts there.
func (h header) decodeNames(page textable.CodePage) textable.CodePage {
	var all []byte
	for _, s := range h.signals {
		all = fmt.Appendln(all, s.label, s.unit)
	}
	page = page.For(all)
	decode := func(text string) string {
		return strings.TrimRight(string(page.Decode([]byte(text))), "\ufffd") // a last character may be cut in half
	}
	for i := range h.signals {
		s := &h.signals[i]
		s.label, s.unit = decode(s.label), decode(s.unit)
	}
	return page
}

// Check reports a fault that the first bytes of a file of the given size show.
func Check(head []byte, size int64) error {
	h, _, err := parseHeader(head)
	if err == errShortHeader { // which may be longer than the head
		return nil
	} else if err != nil {
		return err
	}
	return content.CheckSize(0, (size-int64(len(head)))/int64(h.sampleBytes))
}

// parseHeader returns the header and what follows it.
func parseHeader(data []byte) (h header, rest []byte, err error) {
	if len(data) < partBytes {
		return h, nil, errShortHeader
	}
	h.sampleBytes = 2
	if string(data[:8]) == bdfMagic {
		h.sampleBytes = 3
	}
	f := &fields{rest: data[192:]} // past the version, patient, recording, date, time and header size
	kind := f.text(44)
	h.discontinuous = strings.HasPrefix(kind, "EDF+D") || strings.HasPrefix(kind, "BDF+D")
	h.records = f.count(8, "the number of records", -1)
	h.duration = f.number(8, "the duration of a record")
	n := f.count(4, "the number of signals", 1)
	if f.err != nil {
		return h, nil, f.err
	}
	if err := content.CheckSize(n, 0); err != nil {
		return h, nil, err
	}
	if len(f.rest) < n*partBytes {
		return h, nil, errShortHeader
	}
	h.signals = make([]signal, n)
	for _, read := range []func(s *signal){
		func(s *signal) { s.label = f.text(labelWidth) },
		func(*signal) { f.text(80) }, // transducer
		func(s *signal) { s.unit = f.text(unitWidth) },
		func(s *signal) { s.physicalLow = f.number(8, "the physical minimum of "+s.label) },
		func(s *signal) { s.physicalHigh = f.number(8, "the physical maximum of "+s.label) },
		func(s *signal) { s.digitalLow = f.number(8, "the digital minimum of "+s.label) },
		func(s *signal) { s.digitalHigh = f.number(8, "the digital maximum of "+s.label) },
		func(*signal) { f.text(80) }, // filters
		func(s *signal) { s.samples = f.count(8, "the samples in a record of "+s.label, 1) },
		func(s *signal) { s.reserved = f.text(32) },
	} {
		for i := range h.signals {
			read(&h.signals[i])
		}
	}
	return h, f.rest, f.err
}
