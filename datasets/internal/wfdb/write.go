package wfdb

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/electrode"
)

// noUnit is written for raw counts, as a header without a unit would mean mV.
const noUnit = "adu"

var recordName = regexp.MustCompile(`^[\w.-]+$`)

// RecordName returns the name inside a header that is saved as STEM.hea. Other programs refuse a dot in it and in the
// signal file's, so there a stem's dots give way, and a checksum of it keeps the record apart from a namesake.
func RecordName(stem string) string {
	if !strings.Contains(stem, ".") {
		return stem
	}
	return fmt.Sprintf("%s_%04x", strings.ReplaceAll(stem, ".", "_"), uint16(crc32.ChecksumIEEE([]byte(stem))))
}

// notInUnit matches what wfdb-python takes for the end of a unit.
var notInUnit = regexp.MustCompile(`[^\w^?%/-]+`)

func unitField(unit string) string {
	return notInUnit.ReplaceAllString(strings.ReplaceAll(content.PlainUnit(unit), ".", ""), "_")
}

// Changes lists the units that Write cannot keep as they are.
func Changes(recording *electrode.Recording) []string {
	return content.UnitChanges(recording.Channels, unitField)
}

// Write writes the header and the signal file, NAME.dat, of a record in format 16. The channels must share a rate.
func Write(headerOut, signalOut io.Writer, name string, recording *electrode.Recording) error {
	rate, err := content.SharedRate(recording.Channels)
	if err != nil {
		return err
	}
	if !recordName.MatchString(name) {
		return fmt.Errorf("a WFDB record cannot be named %q\nuse only letters, digits, _ and -", name)
	}
	signals, sums := make([]signal, len(recording.Channels)), make([]int16, len(recording.Channels))
	for i, channel := range recording.Channels {
		signals[i].gain, signals[i].baseline = calibrate(channel.Samples)
	}
	w, frames := bufio.NewWriter(signalOut), content.Longest(recording.Channels)
	for frame := range frames {
		for i, channel := range recording.Channels {
			digital := int16(math.MinInt16)
			if value := content.At(channel, frame); !math.IsNaN(value) {
				digital = int16(math.Round(value*signals[i].gain + signals[i].baseline))
			}
			sums[i] += digital
			if frame == 0 {
				signals[i].initial = int32(digital)
			}
			w.Write(binary.LittleEndian.AppendUint16(w.AvailableBuffer(), uint16(digital)))
		}
	}
	if err := w.Flush(); err != nil {
		return err
	}

	w.Reset(headerOut)
	fmt.Fprintf(w, "%s %d %s %d\n", name, len(signals), strconv.FormatFloat(rate, 'f', -1, 64), frames)
	for i, channel := range recording.Channels {
		s, unit := signals[i], unitField(channel.Unit)
		fmt.Fprintf(w, "%s.dat 16 %g(%d)/%s 16 0 %d %d 0 %s\n",
			name, s.gain, int64(s.baseline), cmp.Or(unit, noUnit), s.initial,
			sums[i], strings.Join(strings.Fields(channel.Name), " "))
	}
	return w.Flush()
}

// calibrate spreads samples over 16 bits. Counts that fit are kept as they are.
func calibrate(samples []float64) (gain, baseline float64) {
	const span = 2*math.MaxInt16 - 2 // leaves room for rounding the baseline
	low, high, whole := content.Range(samples)
	middle := low/2 + high/2
	switch {
	case whole && low >= -math.MaxInt16 && high <= math.MaxInt16:
		return 1, 0
	case whole && high-low <= span:
		gain = 1
	default:
		gain = span / 2 / (high/2 - low/2)
	}
	gain = min(gain, math.MaxInt32/2/math.Abs(middle), 1e300) // the baseline must fit in 32 bits
	return gain, math.Round(-middle * gain)
}
