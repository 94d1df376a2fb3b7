package needle

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/experiments/synth"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/potentials"
)

// smallestAsked is the amplitude, in µV, from which a synthetic unit has to be found.
const smallestAsked = 50

// trainsOf reads the trains of a result's channel, timed from the start of its stretch and cut to its length.
// It returns nil for an empty path.
func (j *Job) trainsOf(r *Result, path string, length float64) (trains []potentials.Train, err error) {
	if path == Beside {
		path, err = beside(j.entries[r.entry].Path)
	}
	if path == "" {
		return nil, err
	}
	r.paths = append(slices.Clip(r.paths), path)
	all, err := ReadTrains(path, r.number)
	for _, train := range all {
		var inside []float64
		for _, time := range train.Discharges {
			if time >= r.start && time < r.start+length {
				inside = append(inside, time-r.start)
			}
		}
		train.Discharges = inside
		if len(inside) > 0 {
			trains = append(trains, train)
		}
	}
	return trains, err
}

// stem is a path without its extension.
func stem(path string) string {
	path = strings.TrimSuffix(path, ".gz")
	return strings.TrimSuffix(path, filepath.Ext(path))
}

func beside(recording string) (string, error) {
	for _, ending := range []string{".eaf", ".truth.json"} {
		if _, err := os.Stat(stem(recording) + ending); err == nil {
			return stem(recording) + ending, nil
		}
	}
	return "", fmt.Errorf("there is neither %[1]s.eaf nor %[1]s.truth.json", stem(recording))
}

// ReadTrains reads the trains of a channel, numbered from 1, from an EMGLAB annotation or from the truth
// of a synthetic needle recording. A synthetic unit of under 50 µV is Optional.
func ReadTrains(path string, channel int) (trains []potentials.Train, err error) {
	content, err := input.Read(path)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(bytes.TrimSpace(content), []byte("{")) {
		trains, err = syntheticTrains(content)
	} else {
		trains, err = annotatedTrains(content, channel)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return trains, nil
}

func annotatedTrains(content []byte, channel int) ([]potentials.Train, error) {
	annotations, err := potentials.ReadEAF(bytes.NewReader(content))
	if err != nil || len(annotations) == 0 {
		return nil, err
	}
	var others []int
	for _, a := range annotations {
		if a.Channel == channel {
			return a.Trains, nil
		}
		others = append(others, a.Channel)
	}
	return nil, fmt.Errorf("it has no discharges in channel %d, only in %v\nread only those channels", channel, others)
}

func syntheticTrains(content []byte) (trains []potentials.Train, err error) {
	var truth synth.Truth
	if err := json.Unmarshal(content, &truth); err != nil {
		return nil, fmt.Errorf("it is not the truth of a synthetic recording: %w", err)
	}
	if truth.Kind != "needle" {
		return nil, errors.New("it is not the truth of a synthetic needle recording")
	}
	for i, unit := range truth.Units {
		if len(unit.Potentials) == 0 || len(unit.Potentials[0]) == 0 {
			continue
		}
		amplitude := truth.Gain * float64(slices.Max(unit.Potentials[0])-slices.Min(unit.Potentials[0]))
		slices.Sort(unit.Discharges)
		trains = append(trains, potentials.Train{
			ID: i + 1, Discharges: unit.Discharges, Optional: amplitude < smallestAsked,
		})
	}
	return trains, nil
}
