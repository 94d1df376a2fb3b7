package main

import (
	"strconv"

	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/model"
)

// A spanFlag is a flag of the form LOW:HIGH. One number stands for both ends.
type spanFlag struct{ low, high *float64 }

func (f spanFlag) Type() string { return "low:high" }

func (f spanFlag) String() string { return model.Range{Low: *f.low, High: *f.high}.String() }

func (f spanFlag) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += ":" + text
	}
	span, err := parseRange(text)
	*f.low, *f.high = span.Low, span.High
	return err
}

const tissueHelp = "the tissue's `name` (physiological or published), or its constants as A,tau,K,C"

// A tissueFlag takes what --tissue takes in a simulation.
type tissueFlag struct{ tissue *model.Tissue }

func (f tissueFlag) Type() string { return "name" }

func (f tissueFlag) String() string { return f.tissue.String() }

func (f tissueFlag) Set(text string) error {
	var s experiments.Simulation
	err := setTissue(&s, text)
	*f.tissue = s.Setup.Tissue
	return err
}
