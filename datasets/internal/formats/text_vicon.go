package formats

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// Vicon Nexus writes sections, each under its title and its rate. The analog channels are in Devices:
//
//	Devices
//	1000
//	,,EMG - Voltage,,
//	Frame,Sub Frame,VL,BF
//	,,V,V
func init() {
	register(Entry{Name: "vicon", Title: "Vicon Nexus", RealFile: true, text: &textLayout{
		is: func(top textable.Header) bool {
			i := slices.IndexFunc(top, isViconTitle)
			return i >= 0 && len(top.Line(i+1).Cells) == 1 && top.Line(i+1).HoldsNumbers && !top.Line(i+2).HoldsNumbers
		},
		table: readVicon,
	}})
}

var viconSections = []string{
	"devices", "events", "gaitcycleparameters", "joints", "modeloutputs", "segments", "trajectories",
}

func isViconTitle(line textable.Line) bool {
	return len(line.Cells) == 1 && slices.Contains(viconSections, line.Key)
}

func readVicon(s *textable.Sheet) (*delimited.Table, error) {
	var events []electrode.Annotation
	if !seekDevices(s, &events) {
		return nil, errors.New(
			"there is no section Devices, which holds the analog channels\nexport the trial with its devices")
	}
	rate, header := delimited.Rate(s.Next().Text), s.Header()
	namesAt := header.Index("frame")
	if namesAt < 0 {
		return nil, lacks("the row that starts with Frame")
	}
	var columns []content.Column
	for i, name := range header[namesAt].Cells {
		columns = append(columns, signal(name, header.Line(namesAt+1).Cell(i), rate))
	}
	t, err := delimited.Take(s, columns, textable.Shape{})
	if err != nil {
		return nil, err
	}
	for seekDevices(s, &events) {
		t.Header.Warn(fmt.Sprintf("the further section Devices, above line %d, is left out", s.Peek().Number))
	}
	// Events are timed from frame 1, and the export may start later.
	frames := t.Columns[0].Samples
	perFrame := slices.IndexFunc(frames, func(frame float64) bool { return frame != frames[0] })
	for _, event := range events {
		if rate != 0 && perFrame > 0 && frames[0] < content.MaxValues && frames[0] > 0 {
			event.Onset -= (frames[0] - 1) * float64(perFrame) / rate
			t.Header.Annotations = append(t.Header.Annotations, event)
		}
	}
	return t, nil
}

// seekDevices takes the lines up to the title Devices, and gathers any events among them.
func seekDevices(s *textable.Sheet, events *[]electrode.Annotation) (found bool) {
	const context, name, time = 1, 2, 3 // the columns of an event, after its subject
	section := ""
	for line := s.Next(); line.Number != 0; line = s.Next() {
		if isViconTitle(line) {
			section = line.Key
		}
		switch seconds, isNumber := textable.ParseNumber(line.Cell(time)); {
		case section == "devices":
			return true
		case section != "events":
			s.SkipNumbers()
		case isNumber:
			text := strings.TrimSpace(line.Cell(context) + " " + line.Cell(name))
			*events = append(*events, electrode.Annotation{Onset: seconds, Text: text})
		}
	}
	return false
}
