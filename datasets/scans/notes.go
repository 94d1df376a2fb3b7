package scans

import (
	"encoding/json"
	"errors"
	"strings"

	"github.com/scanemg/scanemg/acquire"
	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/profile"
)

// Notes are what a file says of its scan beside the values and the grid. CSV has no place for them.
// A field at its zero value means that the file does not say.
type Notes struct {
	// Trigger says that time zero is a trigger, and not the firing of the end plates.
	Trigger bool `json:"trigger,omitempty"`
	// Ideal says that the scan was simulated under ideal conditions.
	Ideal bool `json:"ideal,omitempty"`
	// Cleaned is the way in which other units have been removed.
	Cleaned profile.Cleaning `json:"cleaned,omitempty"`
	// Filled lists the positions that were not recorded, but interpolated.
	Filled []acquire.Gap `json:"filled,omitempty"`
}

// String words the notes for a reader. It is empty if there are none.
func (n Notes) String() string {
	var parts []string
	if n.Trigger {
		parts = append(parts, "timed from a trigger")
	}
	if n.Ideal {
		parts = append(parts, "simulated under ideal conditions")
	}
	if n.Cleaned != "" {
		parts = append(parts, "cleaned by "+n.Cleaned.Describe())
	}
	for _, gap := range n.Filled {
		parts = append(parts, "interpolated "+gap.String())
	}
	return strings.Join(parts, "; ")
}

// A description is stored as JSON. Releases that know no notes pass over them.
type description struct {
	content.Description
	Notes Notes `json:"notes,omitzero"`
}

func describe(grid electrode.Grid, notes Notes) ([]byte, error) {
	plain, err := content.DescribeScan(grid)
	if err != nil {
		return nil, err
	}
	d := description{Notes: notes}
	d.Description, err = content.ParseDescription(plain)
	if err != nil {
		return nil, err
	}
	return json.Marshal(d)
}

// parseNotes reads the notes in a description, which may be empty.
func parseNotes(data []byte) (Notes, error) {
	var d description
	if len(data) > 0 && json.Unmarshal(data, &d) != nil {
		return Notes{}, errors.New("the scan's description is damaged\nmake or copy the file again")
	}
	return d.Notes, nil
}
