// Package wfdb reads and writes PhysioNet's WFDB records: a header of text, and files of samples beside it.
package wfdb

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/internal/textable"
)

// What the format prescribes where a header is silent.
const (
	defaultRate = 250
	defaultGain = 200
	defaultUnit = "mV"
)

type header struct {
	rate     float64
	frames   int // 0 if unknown
	signals  []signal
	codePage textable.CodePage
}

type signal struct {
	file, name, unit       string
	format                 int
	perFrame, skew, offset int
	gain, baseline         float64
	initial                int32
	checksum               *int
}

var (
	recordLine  = regexp.MustCompile(`^([\w.-]+)(/\d+)?\s+(\d{1,9})(?:\s+([\d.eE+]+)(?:/\S+)?(?:\s+(\d+)(?:\s.*)?)?)?$`)
	formatField = regexp.MustCompile(`^(\d{1,3})(?:x(\d{1,6}))?(?::(\d{1,9}))?(?:\+(\d{1,9}))?$`)
	gainField   = regexp.MustCompile(`^([-+\d.eE]+)(?:\(([-+]?\d+)\))?(?:/(\S*))?$`)
)

// Is reports whether text starts as a header does.
func Is(text []byte) bool {
	var lines []string
	endsLine := func(r rune) bool { return r == '\r' || r == '\n' }
	for line := range strings.FieldsFuncSeq(string(text[:min(len(text), 4096)]), endsLine) {
		line = strings.TrimSpace(line)
		if line != "" && line[0] != '#' {
			lines = append(lines, line)
		}
	}
	if len(lines) < 2 || !recordLine.MatchString(lines[0]) {
		return false
	}
	fields := strings.Fields(lines[1])
	_, startsWithNumber := textable.ParseNumber(fields[0])
	return len(fields) > 1 && strings.Contains(fields[0], ".") &&
		!startsWithNumber && formatField.MatchString(fields[1])
}

// ErrNoHeader reports a file that cannot be a header.
var ErrNoHeader = errors.New("this is not a WFDB header\ngive the record's .hea file")

func parseHeader(data []byte, page textable.CodePage) (h header, err error) {
	var text []byte
	text, h.codePage, err = textable.DecodeAs(data, page)
	if err != nil {
		return h, ErrNoHeader
	}
	signals, number := -1, 0
	for line := range strings.Lines(string(text)) {
		number++
		line = strings.TrimSpace(line)
		switch {
		case line == "" || line[0] == '#' || len(h.signals) == signals:
		case signals < 0:
			signals, err = h.parseRecord(line)
		default:
			err = h.parseSignal(strings.Fields(line))
		}
		if err != nil {
			return h, fmt.Errorf("line %d: %w", number, err)
		}
	}
	if len(h.signals) != signals {
		return h, fmt.Errorf("the WFDB header describes %d of its %d signals\nit is truncated: copy it again",
			len(h.signals), max(signals, 0))
	}
	return h, nil
}

func (h *header) parseRecord(line string) (signals int, err error) {
	parts := recordLine.FindStringSubmatch(line)
	if parts == nil {
		return 0, fmt.Errorf("%.60q is not the first line of a WFDB header", line)
	}
	if parts[2] != "" {
		return 0, errors.New("this WFDB record is made of segments, which scanemg does not join\n" +
			"give the header of one segment")
	}
	signals, _ = strconv.Atoi(parts[3])
	h.rate, _ = strconv.ParseFloat(cmp.Or(parts[4], strconv.Itoa(defaultRate)), 64)
	if !content.ValidRate(h.rate) {
		return 0, fmt.Errorf("%.20q is not a sampling rate", parts[4])
	}
	h.frames, err = strconv.Atoi(cmp.Or(parts[5], "0"))
	if err != nil {
		return 0, fmt.Errorf("the header claims %.30s samples, far past the limit of %d", parts[5], content.MaxValues)
	}
	return signals, content.CheckSize(signals, 0)
}

// parseSignal reads: file, format, gain, resolution, zero, initial value, checksum, block size, description.
func (h *header) parseSignal(fields []string) error {
	const description = 8
	fields = append(fields, make([]string, max(0, description-len(fields)))...)
	format, gain := formatField.FindStringSubmatch(fields[1]), gainField.FindStringSubmatch(cmp.Or(fields[2], "0"))
	if format == nil || gain == nil {
		return fmt.Errorf("%.20q and %.20q are not a WFDB format and a gain", fields[1], fields[2])
	}
	if !filepath.IsLocal(fields[0]) {
		return fmt.Errorf("the signal file %.80q lies outside the header's folder\n"+
			"move it there, and correct the header", fields[0])
	}
	var err error
	whole := func(text string) int {
		value, fault := strconv.ParseInt(cmp.Or(text, "0"), 10, 64)
		if fault != nil {
			err = fmt.Errorf("%.20q is not a whole number", text)
		}
		return int(value)
	}
	s := signal{
		file: fields[0], name: strings.Join(fields[description:], " "), unit: cmp.Or(gain[3], defaultUnit),
		format: whole(format[1]), perFrame: max(1, whole(format[2])), skew: whole(format[3]), offset: whole(format[4]),
		baseline: float64(whole(cmp.Or(gain[2], fields[4]))), initial: int32(whole(cmp.Or(fields[5], fields[4]))),
	}
	if fields[6] != "" {
		s.checksum = new(whole(fields[6]))
	}
	var ok bool
	s.gain, ok = textable.ParseNumber(gain[1])
	if !ok {
		return fmt.Errorf("%.20q is not a gain", gain[1])
	}
	if s.gain == 0 { // the signal is not calibrated
		s.gain, s.unit = defaultGain, ""
	}
	if s.unit == noUnit {
		s.unit = ""
	}
	if _, ok := packings[s.format]; !ok {
		return fmt.Errorf("scanemg does not read WFDB format %d\nconvert the record to format 16, with xform", s.format)
	}
	h.signals = append(h.signals, s)
	return err
}

// Files returns the names of the signal files that a header refers to.
func Files(headerText []byte) []string {
	h, _ := parseHeader(headerText, textable.CodePage{})
	var names []string
	for _, s := range h.signals {
		names = append(names, s.file)
	}
	return names
}
