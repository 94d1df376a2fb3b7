package formats

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// Natus (Synergy and Viking) writes numbered sections of settings, with a sweep on one line, which / carries on:
//
//	[1.1 - Channel]
//	Channel Number=1
//	[1.1.1 - Trace Data]
//	Sampling Frequency(kHz)=48.00
//	Sweep Duration(ms)=20.00
//	Sweep  Data(mV)<960>=-0.03,0.08,…
func init() {
	register(Entry{Name: "natus", Title: "Natus", text: &textLayout{
		is: func(top textable.Header) bool {
			return anyLine(top, natusSection.MatchString) &&
				anyLine(top, func(text string) bool { return strings.Contains(text, "=") })
		},
		read: readNatus,
	}})
}

var (
	natusSection = regexp.MustCompile(`^\[\d+(\.\d+)* - .+\]$`)
	natusData    = regexp.MustCompile(`^(\w+)\s+Data\s*\((.+)\)\s*(?:<(\d{1,9})>)?$`)
)

// natusSettings are those that hold at some line.
type natusSettings struct {
	muscle, channel     string
	sampled, subsampled float64 // Hz
	sweep               float64 // s
}

func (n *natusSettings) set(key, value string) {
	name, unit := textable.SplitHeading(key)
	number, _ := textable.ParseNumber(value)
	if unit == "kHz" {
		number *= 1000
	}
	switch textable.Key(name) {
	case "masteranatomy":
		n.muscle = value
	case "channelnumber":
		n.channel = value
	case "samplingfrequency":
		n.sampled = validRate(content.Simplest(number, 0))
	case "subsampled":
		n.subsampled = validRate(content.Simplest(number, 0))
	case "sweepduration":
		n.sweep = number * textable.Seconds(unit)
	}
}

// rate returns that of a sweep, whose length and duration say which of the stated rates it was stored at.
func (n *natusSettings) rate(c *content.Content, samples int) float64 {
	stated, measured := cmp.Or(n.subsampled, n.sampled), validRate(content.Simplest(float64(samples)/n.sweep, 0))
	switch {
	case measured == 0 || content.SameRate(measured, stated):
		return stated
	case stated != 0 && !content.SameRate(measured, n.sampled):
		c.Doubt(content.SettingRate, content.Disagree("the header", stated, "a sweep's length and duration", measured))
	}
	return measured
}

func readNatus(s *textable.Sheet) (*content.Content, error) {
	c, places := &content.Content{}, map[string]int{}
	var settings natusSettings
	lines, isSweep := strings.Split(string(s.Text()), "\n"), map[string]bool{}
	for i := 0; i < len(lines); i++ {
		key, value, _ := strings.Cut(strings.TrimSpace(lines[i]), "=")
		parts := natusData.FindStringSubmatch(key)
		if parts == nil {
			settings.set(key[:min(len(key), 80)], strings.TrimSpace(value))
			continue
		}
		number, list := i+1, []string{value}
		for ; i+1 < len(lines) && !strings.ContainsAny(lines[i+1], "=["); i++ {
			list = append(list, lines[i+1])
		}
		count, _ := strconv.Atoi(parts[3])
		samples, err := natusSamples(strings.Join(list, " "), count)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
		name := strings.TrimSpace(settings.muscle + " Channel " + settings.channel)
		piece := electrode.Channel{Name: name + " " + parts[1], Unit: parts[2],
			Rate: cmp.Or(settings.subsampled, settings.sampled)}
		if parts[1] == "Sweep" {
			piece.Name, piece.Rate, isSweep[name] = name, settings.rate(c, len(samples)), true
		}
		// Sweeps follow one another, as long as their unit and their rate stay the same.
		id := fmt.Sprint(piece.Name, piece.Unit, piece.Rate)
		if _, ok := places[id]; !ok {
			places[id], c.Channels = len(c.Channels), append(c.Channels, piece)
		}
		channel := &c.Channels[places[id]]
		channel.Samples = append(channel.Samples, samples...)
	}
	if len(c.Channels) == 0 {
		return nil, errors.New("there is no line of Sweep Data\nexport the test with its traces")
	}
	if all := c.Channels; len(isSweep) > 0 { // other traces, such as LongTrace, show the same signal again
		c.Channels = nil
		for _, channel := range all {
			if isSweep[channel.Name] {
				c.Channels = append(c.Channels, channel)
			} else {
				c.Spare = append(c.Spare, channel)
			}
		}
	}
	return c, content.CheckSize(len(c.Channels), 0)
}

// natusSamples reads a list of count numbers, if that is known. With decimal commas it has twice as many items.
func natusSamples(list string, count int) ([]float64, error) {
	items := strings.FieldsFunc(list, func(r rune) bool { return r <= ' ' || r == ',' || r == ';' || r == '/' })
	if len(items) == 2*count && !strings.Contains(list, ".") {
		for i := range count {
			items[i] = items[2*i] + "." + items[2*i+1]
		}
		items = items[:count]
	}
	if count != 0 && len(items) != count {
		return nil, fmt.Errorf("the sweep claims %d samples and holds %d, so the file may be truncated\n"+
			"export or copy it again", count, len(items))
	}
	samples := make([]float64, len(items))
	for i, item := range items {
		var ok bool
		samples[i], ok = textable.ParseNumber(item)
		if !ok {
			return nil, fmt.Errorf("%.40q is not a number\ncorrect it", item)
		}
	}
	return samples, nil
}
