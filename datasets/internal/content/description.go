package content

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/scanemg/scanemg/electrode"
)

const descriptionVersion = 1

// A Description is stored as JSON in formats that have no place for names, units and rates.
type Description struct {
	Version     int                `json:"scanemg"`
	Channels    []describedChannel `json:"channels,omitempty"`
	Annotations []describedEvent   `json:"annotations,omitempty"`
	Grid        *electrode.Grid    `json:"grid,omitempty"`
}

type describedChannel struct {
	Name    string  `json:"name"`
	Unit    string  `json:"unit"`
	Rate    float64 `json:"rate"`
	Samples int     `json:"samples"`
}

type describedEvent struct {
	Onset    float64 `json:"onset"`
	Duration float64 `json:"duration"`
	Text     string  `json:"text"`
}

// Describe returns the description of a recording.
func Describe(recording *electrode.Recording) ([]byte, error) {
	d := Description{Version: descriptionVersion}
	for _, c := range recording.Channels {
		d.Channels = append(d.Channels, describedChannel{c.Name, c.Unit, c.Rate, len(c.Samples)})
	}
	for _, annotation := range recording.Annotations {
		d.Annotations = append(d.Annotations, describedEvent(annotation))
	}
	return json.Marshal(d)
}

// DescribeScan returns the description of a scan.
func DescribeScan(grid electrode.Grid) ([]byte, error) {
	return json.Marshal(Description{Version: descriptionVersion, Grid: &grid})
}

// ParseDescription reads what Describe or DescribeScan wrote.
func ParseDescription(data []byte) (d Description, err error) {
	err = json.Unmarshal(data, &d)
	if d.Version > descriptionVersion {
		return d, fmt.Errorf("the file has format version %d, and this scanemg reads up to version %d\nupdate scanemg",
			d.Version, descriptionVersion)
	}
	for _, channel := range d.Channels {
		if channel.Samples < 0 || channel.Rate != 0 && !ValidRate(channel.Rate) {
			err = errors.ErrUnsupported
		}
	}
	if err != nil {
		return d, errors.New("the description of its channels is damaged or truncated\nmake or copy the file again")
	}
	return d, nil
}

// Apply gives the channels their names, units, rates and lengths. It reports false,
// and changes nothing, if another program has changed their number.
func (d Description) Apply(recording *electrode.Recording) bool {
	if len(d.Channels) != len(recording.Channels) {
		return false
	}
	for i, described := range d.Channels {
		samples := recording.Channels[i].Samples
		recording.Channels[i] = electrode.Channel{
			Name: described.Name, Unit: described.Unit, Rate: described.Rate,
			Samples: samples[:min(len(samples), described.Samples)],
		}
	}
	recording.Annotations = d.Events()
	return true
}

// Outline returns the channels without their samples, and how many each had.
func (d Description) Outline() (channels []electrode.Channel, lengths []int) {
	for _, c := range d.Channels {
		channels = append(channels, electrode.Channel{Name: c.Name, Unit: c.Unit, Rate: c.Rate})
		lengths = append(lengths, c.Samples)
	}
	return channels, lengths
}

// Events returns the annotations.
func (d Description) Events() (annotations []electrode.Annotation) {
	for _, event := range d.Annotations {
		annotations = append(annotations, electrode.Annotation(event))
	}
	return annotations
}
