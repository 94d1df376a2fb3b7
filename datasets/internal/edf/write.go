package edf

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/advice"
)

// numberWidth is the number of characters that the header gives to a number.
const numberWidth = 8

// Write writes EDF+ with 16 bits over each channel's range. The last record is filled out with the last sample.
func Write(out io.Writer, recording *electrode.Recording) error {
	h := header{sampleBytes: 2}
	var err error
	h.duration, err = recordDuration(recording.Channels)
	if err != nil {
		return err
	}
	for i, label := range labels(recording.Channels) {
		channel := recording.Channels[i]
		s, err := signalFor(channel, label, h.duration)
		if err != nil {
			return err
		}
		h.signals = append(h.signals, s)
		h.records = max(h.records, (len(channel.Samples)+s.samples-1)/s.samples)
	}
	lists, listBytes := annotationLists(recording.Annotations, h)
	h.signals = append(h.signals, signal{
		label:        "EDF Annotations",
		physicalLow:  -1,
		physicalHigh: 1,
		digitalLow:   math.MinInt16,
		digitalHigh:  math.MaxInt16,
		samples:      listBytes / 2,
	})
	if len(h.signals) > 9999 {
		return errors.New("an EDF file holds at most 9998 channels")
	}

	w := bufio.NewWriter(out)
	writeHeader(w, h)
	for record := range h.records {
		for i, channel := range recording.Channels {
			s := h.signals[i]
			scale := (s.digitalHigh - s.digitalLow) / (s.physicalHigh - s.physicalLow)
			for j := record * s.samples; j < (record+1)*s.samples; j++ {
				digital := math.Round(
					(channel.Samples[min(j, len(channel.Samples)-1)]-s.physicalLow)*scale + s.digitalLow)
				w.Write(binary.LittleEndian.AppendUint16(w.AvailableBuffer(), uint16(int16(digital))))
			}
		}
		w.WriteString(lists[record] + strings.Repeat("\x00", listBytes-len(lists[record])))
	}
	return w.Flush()
}

// recordDuration finds a length of record, which the header can hold, with a whole number of samples of each channel.
func recordDuration(channels []electrode.Channel) (float64, error) {
	const longest = 60 // s
	slowest, total := math.Inf(1), 0.0
	for _, channel := range channels {
		slowest, total = min(slowest, channel.Rate), total+channel.Rate
	}
	fits := func(duration, tolerance float64) bool {
		return !slices.ContainsFunc(channels, func(c electrode.Channel) bool {
			samples := c.Rate * duration
			return samples > 1e7 || !(math.Abs(samples-math.Round(samples)) < tolerance*samples)
		})
	}
	// The format advises whole seconds, unless a record would then pass this size.
	const advisedBytes = 61440
	if 2*total > advisedBytes {
		for _, duration := range []float64{0.5, 0.25, 0.2, 0.125, 0.1, 0.08, 0.05, 0.04, 0.02, 0.01} {
			if 2*total*duration <= advisedBytes && fits(duration, 1e-10) {
				return duration, nil
			}
		}
	}
	for duration := 1.0; duration <= longest; duration++ {
		if fits(duration, 1e-10) {
			return duration, nil
		}
	}
	for samples := math.Ceil(slowest); samples <= min(math.Ceil(longest*slowest), 1e7); samples++ {
		if duration, ok := roundToField(samples/slowest, math.Round); ok && fits(duration, 1e-5) {
			return duration, nil
		}
	}
	return 0, advice.ChooseOneRate.Errorf(
		"no EDF record holds a whole number of samples at each of the channels' rates")
}

// roundToField rounds a number to the most decimals that a field of the header holds.
func roundToField(value float64, round func(float64) float64) (rounded float64, ok bool) {
	for decimals := numberWidth - 2; decimals >= 0; decimals-- {
		scale := math.Pow10(decimals)
		rounded = round(value*scale) / scale
		if len(format(rounded)) <= numberWidth {
			return rounded, true
		}
	}
	return 0, false
}

func format(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

func signalFor(channel electrode.Channel, label string, duration float64) (signal, error) {
	if gap := slices.IndexFunc(channel.Samples, math.IsNaN); gap >= 0 {
		return signal{}, fmt.Errorf("EDF cannot mark missing samples, and %s lacks sample %d\n"+
			"write WFDB, Arrow or CSV instead", channel.Name, gap+1)
	}
	s := signal{
		label: label, unit: unitLabel(channel.Unit),
		digitalLow: math.MinInt16, digitalHigh: math.MaxInt16,
		samples: int(math.Round(channel.Rate * duration)), reserved: lengthNote + strconv.Itoa(len(channel.Samples)),
	}
	low, high, whole := content.Range(channel.Samples)
	if low == high {
		high = low + max(1, math.Abs(low)/1e4)
	}
	if whole && high-low <= math.MaxUint16 {
		high = math.Ceil(high)
		s.digitalHigh = s.digitalLow + high - low // counts come back exactly
	}
	var lowFits, highFits bool
	s.physicalLow, lowFits = roundToField(low, math.Floor)
	s.physicalHigh, highFits = roundToField(high, math.Ceil)
	if !lowFits || !highFits {
		return signal{}, advice.LeaveChannelOut.Errorf("%s runs from %g to %g, which an EDF header cannot hold",
			channel.Name, low, high)
	}
	return s, nil
}

// annotationLists returns the annotation signal of each record, and an even number of bytes that holds any of them.
func annotationLists(annotations []electrode.Annotation, h header) (lists []string, size int) {
	stamp := func(seconds float64) string {
		return strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%+.7f", seconds), "0"), ".")
	}
	lists = make([]string, h.records)
	for record := range lists {
		lists[record] = stamp(float64(record)*h.duration) + textMark + textMark + "\x00"
	}
	plain := strings.NewReplacer("\x00", " ", textMark, " ", durationMark, " ")
	for i, annotation := range annotations {
		list := stamp(annotation.Onset)
		if annotation.Duration > 0 {
			list += durationMark + stamp(annotation.Duration)[1:]
		}
		// Any record may hold any annotation, and an even spread keeps the records small.
		lists[i*h.records/len(annotations)] += list + textMark + plain.Replace(annotation.Text) + textMark + "\x00"
	}
	for _, list := range lists {
		size = max(size, len(list)+len(list)%2)
	}
	return lists, size
}

func writeHeader(w io.Writer, h header) {
	field := func(width int, text string) { fmt.Fprintf(w, "%-*.*s", width, width, text) }
	field(8, edfMagic)
	field(80, "X X X X")
	field(80, "Startdate X X X scanemg")
	field(16, "01.01.8500.00.00") // the date and time that stand for unknown
	field(8, strconv.Itoa(partBytes*(1+len(h.signals))))
	field(44, "EDF+C")
	field(8, strconv.Itoa(h.records))
	field(8, format(h.duration))
	field(4, strconv.Itoa(len(h.signals)))
	for _, write := range []func(s signal){
		func(s signal) { field(labelWidth, s.label) },
		func(signal) { field(80, "") },
		func(s signal) { field(unitWidth, s.unit) },
		func(s signal) { field(8, format(s.physicalLow)) },
		func(s signal) { field(8, format(s.physicalHigh)) },
		func(s signal) { field(8, format(s.digitalLow)) },
		func(s signal) { field(8, format(s.digitalHigh)) },
		func(signal) { field(80, "") },
		func(s signal) { field(8, strconv.Itoa(s.samples)) },
		func(s signal) { field(32, s.reserved) },
	} {
		for _, s := range h.signals {
			write(s)
		}
	}
}
