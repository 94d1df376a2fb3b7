package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/electrode"
)

type recordingInfo struct {
	fileInfo
	Layout      string                `json:"layout,omitempty"`
	Channels    []channelInfo         `json:"channels"`
	Annotations []annotationInfo      `json:"annotations"`
	Variables   []recordings.Variable `json:"variables,omitempty"`
	Spare       []string              `json:"spare,omitempty"`
	Warnings    []string              `json:"warnings"`
}

type channelInfo struct {
	Name     string   `json:"name"`
	Unit     string   `json:"unit"`
	Rate     *float64 `json:"rate"` // null if unknown, as is Duration
	Samples  int      `json:"samples"`
	Duration *float64 `json:"duration"`
	valueInfo
}

type annotationInfo struct {
	Onset    float64 `json:"onset"`
	Duration float64 `json:"duration"`
	Text     string  `json:"text"`
}

func (a *app) showRecordingInfo(path string, flags *readingFlags) error {
	source, err := recordings.OpenWith(path, flags.options())
	if err != nil {
		return err
	}
	file, err := source.Select(flags.options())
	// A file without a signal may still hold something to describe.
	if err != nil && (!errors.Is(err, recordings.ErrNoSamples) || len(file.Annotations)+len(source.Variables()) == 0) {
		return err
	}
	if err != nil {
		file.Warnings = append(file.Warnings, err.Error())
	}
	info := recordingInfo{
		fileInfo: fileInfo{fileRecording, file.Format}, Layout: file.Layout,
		Channels: []channelInfo{}, Annotations: []annotationInfo{}, Warnings: append([]string{}, file.Warnings...),
		Variables: source.Variables(), Spare: file.Spare,
	}
	if len(flags.channels) > 0 {
		info.Spare = source.Spare()
	}
	for _, channel := range file.Channels {
		info.Channels = append(info.Channels, describeChannel(channel))
	}
	for _, annotation := range file.Annotations {
		info.Annotations = append(info.Annotations, annotationInfo(annotation))
	}
	a.warnOf(file)
	return show(a, info, func(w io.Writer) { info.print(w, path) })
}

func describeChannel(channel electrode.Channel) channelInfo {
	var values valueTally
	for _, value := range channel.Samples {
		values.add(value)
	}
	info := channelInfo{Name: channel.Name, Unit: channel.Unit, Samples: len(channel.Samples), valueInfo: values.info()}
	if channel.Rate > 0 {
		info.Rate, info.Duration = &channel.Rate, new(float64(info.Samples)/channel.Rate)
	}
	return info
}

func (info recordingInfo) print(w io.Writer, path string) {
	format := info.Format
	if info.Layout != "" {
		format += " (" + info.Layout + ")"
	}
	fmt.Fprintf(w, "%s: recording, %s, %s\n", path, format, counted(len(info.Channels), "channel"))
	listSome(w, "channel\tunit\trate (Hz)\tsamples\tduration (s)\t"+valueHeadings,
		info.Channels, func(c channelInfo) string {
			rate, duration := "unknown", "unknown"
			if c.Rate != nil {
				rate, duration = fmt.Sprintf("%.10g", *c.Rate), fmt.Sprintf("%.6g", *c.Duration)
			}
			return fmt.Sprintf("%s\t%s\t%s\t%d\t%s\t%s",
				printable(c.Name), cmp.Or(printable(c.Unit), "unknown"), rate, c.Samples, duration, c.cells())
		})
	if len(info.Spare) > 0 {
		fmt.Fprintf(w, "\nleft out unless --channels names them: %s\n", printable(strings.Join(info.Spare, ", ")))
	}
	if info.Layout == "" { // a layout's variables have become the channels
		listSome(w, "variable\tholds", info.Variables, func(v recordings.Variable) string {
			return printable(v.Name) + "\t" + v.Holds
		})
	}
	listSome(w, "onset (s)\tduration (s)\tannotation", info.Annotations, func(a annotationInfo) string {
		return fmt.Sprintf("%.7g\t%.7g\t%s", a.Onset, a.Duration, printable(a.Text))
	})
}
