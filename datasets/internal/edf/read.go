package edf

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// Read decodes a file. The pauses of a discontinuous recording become missing samples.
// Names are in the given code page, or else in the one that they seem to be in.
func Read(data []byte, page textable.CodePage) (*content.Content, error) {
	h, body, err := parseHeader(data)
	if err != nil {
		return nil, err
	}
	offsets, recordBytes, perRecord := make([]int, len(h.signals)), 0, 0
	for i, s := range h.signals {
		offsets[i] = recordBytes
		recordBytes += s.samples * h.sampleBytes
		if !s.holdsAnnotations() {
			perRecord += s.samples
		}
	}
	c := &content.Content{Format: map[int]string{2: "edf", 3: "bdf"}[h.sampleBytes]}
	c.DoubtCodePage(h.decodeNames(page))
	if held := len(body) / recordBytes; h.records != 0 && held == 0 {
		return nil, errors.New("the EDF file is truncated before the end of its first record\ncopy it again")
	} else if h.records > held {
		c.WarnCutShort(h.records, held, "records")
		h.records = held
	} else if h.records < 0 {
		h.records = held
	} else if h.records < held {
		c.Warn(fmt.Sprintf("the header claims %d records and the file holds %d; the rest is left out", h.records, held))
	}
	if perRecord > 0 && !(content.ValidRate(1/h.duration) && content.ValidRate(float64(perRecord)/h.duration)) {
		return nil, fmt.Errorf("the EDF header gives %g s for the duration of a record", h.duration)
	}
	part := func(record, i int) []byte {
		return body[record*recordBytes+offsets[i]:][:h.signals[i].samples*h.sampleBytes]
	}
	starts := readAnnotations(&c.Recording, h, part)
	if perRecord > 0 {
		keepPauses(c, starts, h.duration, perRecord)
		if err := content.CheckSize(0, int64(starts[h.records]/h.duration*float64(perRecord))); err != nil {
			return nil, err
		}
	}
	for i, s := range h.signals {
		if s.holdsAnnotations() {
			continue
		}
		channel := electrode.Channel{Name: s.label, Unit: s.unit, Rate: content.Simplest(float64(s.samples)/h.duration, 0)}
		gain := (s.physicalHigh - s.physicalLow) / (s.digitalHigh - s.digitalLow)
		if gain == 0 || math.IsNaN(content.Finite(gain)) {
			c.Warn(fmt.Sprintf("the header gives %s an empty range, so it is read as raw counts", s.label))
			gain, s.physicalLow, s.digitalLow, channel.Unit = 1, 0, 0, ""
		}
		place := func(record int) int { return int(math.Round(starts[record] / h.duration * float64(s.samples))) }
		samples := make([]float64, 0, place(h.records))
		for record := range h.records {
			for len(samples) < place(record) {
				samples = append(samples, math.NaN())
			}
			samples = slices.Grow(samples, s.samples)[:len(samples)+s.samples]
			values := samples[len(samples)-s.samples:]
			content.Encoding{Kind: content.Signed, Size: h.sampleBytes}.Decode(values, part(record, i), h.sampleBytes)
			for j, digital := range values {
				values[j] = content.Finite((digital-s.digitalLow)*gain + s.physicalLow)
			}
		}
		if note, ok := strings.CutPrefix(s.reserved, lengthNote); ok {
			if n, err := strconv.Atoi(note); err == nil && n >= 0 && n < len(samples) {
				samples = samples[:n]
			}
		}
		channel.Samples = samples
		c.Channels = append(c.Channels, channel)
	}
	return c, nil
}

// readAnnotations returns the start of each record and the end of the last, in seconds from the first sample.
func readAnnotations(recording *electrode.Recording, h header, part func(record, signal int) []byte) (starts []float64) {
	starts = make([]float64, h.records+1)
	first, origin := slices.IndexFunc(h.signals, signal.holdsAnnotations), 0.0
	for record := range h.records {
		for i := first; i >= 0 && i < len(h.signals); i++ {
			if !h.signals[i].holdsAnnotations() {
				continue
			}
			// The first list of a record's first annotation signal tells when the record starts.
			keepsTime := i == first
			for list := range bytes.SplitSeq(bytes.TrimRight(part(record, i), "\x00"), []byte{0}) {
				onset, duration, texts, ok := parseList(string(list))
				if ok && keepsTime && record == 0 {
					origin = onset
				} else if ok && keepsTime && h.discontinuous {
					starts[record] = max(starts[record], onset-origin)
				}
				keepsTime = false
				for _, text := range texts {
					recording.Annotations = append(recording.Annotations, electrode.Annotation{Onset: onset - origin, Duration: duration, Text: text})
				}
			}
		}
		starts[record+1] = starts[record] + h.duration
	}
	slices.SortStableFunc(recording.Annotations, func(a, b electrode.Annotation) int { return cmp.Compare(a.Onset, b.Onset) })
	return starts
}

// The separators of a time-stamped annotation list.
const (
	durationMark = "\x15"
	textMark     = "\x14"
)

func parseList(list string) (onset, duration float64, texts []string, ok bool) {
	times, rest, _ := strings.Cut(list, textMark)
	from, length, _ := strings.Cut(times, durationMark)
	onset, err := strconv.ParseFloat(from, 64)
	if err != nil || !(math.Abs(onset) < 1e12) {
		return 0, 0, nil, false
	}
	if duration, _ = strconv.ParseFloat(length, 64); !(duration > 0 && duration < 1e12) {
		duration = 0
	}
	return onset, duration, strings.FieldsFunc(strings.ToValidUTF8(rest, "?"), func(r rune) bool { return string(r) == textMark }), true
}
