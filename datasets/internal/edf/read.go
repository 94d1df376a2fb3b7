package edf

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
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
	c, stored, err := Open(bytes.NewReader(data), int64(len(data)), page)
	if err != nil {
		return nil, err
	}
	for i, s := range stored {
		c.Channels[i].Samples, err = s.Load(nil)
		if err != nil {
			return nil, err
		}
	}
	return c, nil
}

// Open is like Read, but leaves the samples of each channel in the file.
func Open(file io.ReaderAt, size int64, page textable.CodePage) (*content.Content, []content.Stored, error) {
	head, err := (&window{file: file}).at(0, int(min(size, (1+content.MaxChannels)*partBytes)))
	if err != nil {
		return nil, nil, err
	}
	h, rest, err := parseHeader(head)
	if err != nil {
		return nil, nil, err
	}
	body := int64(len(head) - len(rest))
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
	if held := int((size - body) / int64(recordBytes)); h.records != 0 && held == 0 {
		return nil, nil, errors.New("the EDF file is truncated before the end of its first record\ncopy it again")
	} else if h.records > held {
		c.WarnCutShort(h.records, held, "records")
		h.records = held
	} else if h.records < 0 {
		h.records = held
	} else if h.records < held {
		c.Warn(fmt.Sprintf("the header claims %d records and the file holds %d; the rest is left out", h.records, held))
	}
	if perRecord > 0 && !(content.ValidRate(1/h.duration) && content.ValidRate(float64(perRecord)/h.duration)) {
		return nil, nil, fmt.Errorf("the EDF header gives %g s for the duration of a record", h.duration)
	}
	newParts := func() parts {
		w := &window{file: file, end: body + int64(h.records)*int64(recordBytes)}
		return func(record, i int) ([]byte, error) {
			length := h.signals[i].samples * h.sampleBytes
			w.readsAhead = recordBytes-length < widestSkip
			return w.at(body+int64(record)*int64(recordBytes)+int64(offsets[i]), length)
		}
	}
	starts, err := readAnnotations(&c.Recording, h, newParts())
	if err != nil {
		return nil, nil, err
	}
	if perRecord > 0 {
		keepPauses(c, starts, h.duration, perRecord)
		if err := content.CheckSize(0, int64(starts[h.records]/h.duration*float64(perRecord))); err != nil {
			return nil, nil, err
		}
	}
	var stored []content.Stored
	for i, s := range h.signals {
		if s.holdsAnnotations() {
			continue
		}
		channel := electrode.Channel{
			Name: s.label, Unit: s.unit, Rate: content.Simplest(float64(s.samples)/h.duration, 0),
		}
		gain := (s.physicalHigh - s.physicalLow) / (s.digitalHigh - s.digitalLow)
		if gain == 0 || math.IsNaN(content.Finite(gain)) {
			c.Warn(fmt.Sprintf("the header gives %s an empty range, so it is read as raw counts", s.label))
			gain, s.physicalLow, s.digitalLow, channel.Unit = 1, 0, 0, ""
		}
		place := func(record int) int { return int(math.Round(starts[record] / h.duration * float64(s.samples))) }
		length := 0
		for record := range h.records {
			length = max(length, place(record)) + s.samples
		}
		kept := length
		if note, ok := strings.CutPrefix(s.reserved, lengthNote); ok {
			if n, err := strconv.Atoi(note); err == nil && n >= 0 {
				kept = min(n, length)
			}
		}
		load := func(dst []float64) ([]float64, error) {
			samples, part := slices.Grow(dst[:0], length), newParts()
			for record := range h.records {
				for len(samples) < place(record) {
					samples = append(samples, math.NaN())
				}
				data, err := part(record, i)
				if err != nil {
					return nil, err
				}
				samples = samples[:len(samples)+s.samples]
				values := samples[len(samples)-s.samples:]
				content.Encoding{Kind: content.Signed, Size: h.sampleBytes}.Decode(values, data, h.sampleBytes)
				for j, digital := range values {
					values[j] = content.Finite((digital-s.digitalLow)*gain + s.physicalLow)
				}
			}
			return samples[:kept], nil
		}
		c.Channels, stored = append(c.Channels, channel), append(stored, content.Stored{Length: kept, Load: load})
	}
	return c, stored, nil
}

// parts returns the bytes of one signal in one record. They last until the next call.
type parts func(record, signal int) ([]byte, error)

// readAnnotations returns the start of each record and the end of the last, in seconds from the first sample.
func readAnnotations(recording *electrode.Recording, h header, part parts) (starts []float64, err error) {
	starts = make([]float64, h.records+1)
	first, origin := slices.IndexFunc(h.signals, signal.holdsAnnotations), 0.0
	for record := range h.records {
		for i := first; i >= 0 && i < len(h.signals); i++ {
			if !h.signals[i].holdsAnnotations() {
				continue
			}
			// The first list of a record's first annotation signal tells when the record starts.
			keepsTime := i == first
			data, err := part(record, i)
			if err != nil {
				return nil, err
			}
			for list := range bytes.SplitSeq(bytes.TrimRight(data, "\x00"), []byte{0}) {
				onset, duration, texts, ok := parseList(string(list))
				if ok && keepsTime && record == 0 {
					origin = onset
				} else if ok && keepsTime && h.discontinuous {
					starts[record] = max(starts[record], onset-origin)
				}
				keepsTime = false
				for _, text := range texts {
					recording.Annotations = append(recording.Annotations, electrode.Annotation{
						Onset: onset - origin, Duration: duration, Text: text,
					})
				}
			}
		}
		starts[record+1] = starts[record] + h.duration
	}
	slices.SortStableFunc(recording.Annotations, func(a, b electrode.Annotation) int {
		return cmp.Compare(a.Onset, b.Onset)
	})
	return starts, nil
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
	duration, _ = strconv.ParseFloat(length, 64)
	if !(duration > 0 && duration < 1e12) {
		duration = 0
	}
	return onset, duration, strings.FieldsFunc(strings.ToValidUTF8(rest, "?"),
		func(r rune) bool { return string(r) == textMark }), true
}
