package potentials

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// An Annotation holds the trains of one channel of a recording.
type Annotation struct {
	Channel int // from 1
	Trains  []Train
}

// eafFile is the part of an EMGLAB annotation file that holds the discharges. The header
// has an empty element for each column of the events.
type eafFile struct {
	XMLName xml.Name `xml:"emglab_annotation_file"`
	Header  struct {
		Columns []struct{ XMLName xml.Name } `xml:",any"`
	} `xml:"emglab_spike_header"`
	Events *string `xml:"emglab_spike_events"`
}

// ReadEAF reads an EMGLAB annotation file, and returns its channels in order. Templates are passed over,
// and so are spikes of unit 0, which belong to no unit.
func ReadEAF(in io.Reader) ([]Annotation, error) {
	decoder := xml.NewDecoder(in)
	// EMGLAB declares ASCII. Whatever else a file holds is in comments, which any 8-bit reading gets past.
	decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) {
		latin1, err := io.ReadAll(in)
		var text strings.Builder
		for _, b := range latin1 {
			text.WriteRune(rune(b))
		}
		return strings.NewReader(text.String()), err
	}
	var file eafFile
	if err := decoder.Decode(&file); err != nil {
		return nil, fmt.Errorf("it is not a whole EMGLAB annotation file: %w", err)
	}
	var columns []string
	for _, column := range file.Header.Columns {
		columns = append(columns, column.XMLName.Local)
	}
	if len(columns) == 0 {
		columns = []string{"time", "unit"}
	}
	if file.Events == nil || !slices.Contains(columns, "time") || !slices.Contains(columns, "unit") {
		return nil, errors.New("it has no emglab_spike_events with a time and a unit")
	}

	channels := map[int]map[int][]float64{}
	for i, line := range strings.FieldsFunc(*file.Events, func(r rune) bool { return r == '\n' || r == '\r' }) {
		fields := strings.Fields(line)
		if len(fields) == 0 {
			continue
		}
		e, err := parseEvent(columns, fields)
		if err != nil {
			return nil, fmt.Errorf("spike event %d: %w", i+1, err)
		}
		if channels[e.channel] == nil {
			channels[e.channel] = map[int][]float64{}
		}
		if e.unit > 0 {
			channels[e.channel][e.unit] = append(channels[e.channel][e.unit], e.time)
		}
	}
	var annotations []Annotation
	for _, channel := range slices.Sorted(maps.Keys(channels)) {
		a := Annotation{Channel: channel}
		for _, unit := range slices.Sorted(maps.Keys(channels[channel])) {
			slices.Sort(channels[channel][unit])
			a.Trains = append(a.Trains, Train{ID: unit, Discharges: channels[channel][unit]})
		}
		annotations = append(annotations, a)
	}
	return annotations, nil
}

type event struct {
	time          float64
	unit, channel int
}

func parseEvent(columns, fields []string) (event, error) {
	e := event{channel: 1}
	if len(fields) != len(columns) {
		return e, fmt.Errorf("it has %d values, where the header names %d", len(fields), len(columns))
	}
	for i, column := range columns {
		value, err := strconv.ParseFloat(fields[i], 64)
		isNumber := err == nil && math.Abs(value) < math.MaxInt32
		switch {
		case column == "time" && isNumber:
			e.time = value
		case column == "unit" && isNumber && value == math.Trunc(value):
			e.unit = int(value)
		case column == "chan" && isNumber && value == math.Trunc(value):
			e.channel = int(value)
		case column == "time" || column == "unit" || column == "chan":
			return e, fmt.Errorf("%.20q is no %s", fields[i], column)
		}
	}
	return e, nil
}

// The namespace is the format's name, and is never fetched.
const (
	eafHead = `<?xml version="1.0" encoding="ASCII"?>

<emglab_annotation_file
xmlns="http://ece.wpi.edu/~ted"
xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
xsi:schemaLocation="http://ece.wpi.edu/~ted http://ece.wpi.edu/~ted/emglab_annotation_file.xsd">

<emglab_version>0.01</emglab_version>

<emglab_spike_header>
<time></time>
<unit></unit>
<chan></chan>
</emglab_spike_header>

<emglab_spike_events>
`
	eafTail = `</emglab_spike_events>

</emglab_annotation_file>
`
)

// WriteEAF writes an EMGLAB annotation file, with its discharges in the order of time and to a microsecond.
func WriteEAF(out io.Writer, annotations []Annotation) error {
	var events []event
	for _, a := range annotations {
		for _, t := range a.Trains {
			for _, time := range t.Discharges {
				events = append(events, event{time, t.ID, a.Channel})
			}
		}
	}
	slices.SortStableFunc(events, func(a, b event) int { return cmp.Compare(a.time, b.time) })
	w := bufio.NewWriter(out)
	w.WriteString(eafHead)
	for _, e := range events {
		fmt.Fprintf(w, "%.6f %d %d\n", e.time, e.unit, e.channel)
	}
	w.WriteString(eafTail)
	return w.Flush()
}
