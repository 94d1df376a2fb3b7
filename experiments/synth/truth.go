package synth

import (
	"math"

	"github.com/scanemg/scanemg/model"
)

// formatVersion is that of the truth files and of synth.json.
const formatVersion = 1

// Truth is what is known of an item. It is written beside it, as NAME.truth.json.
type Truth struct {
	Version int    `json:"version"`
	Kind    string `json:"kind"`
	Label   string `json:"label"`
	Subject string `json:"subject"`
	// Gain is the factor by which this subject's amplifier scales the potentials.
	Gain float64 `json:"gain"`
	// Noise is the RMS of this subject's amplifier, in µV.
	Noise float64 `json:"noise"`
	// Active lists the stretches of a recording in which the muscle is driven.
	Active []Interval `json:"active"`

	Severity float64   `json:"severity,omitempty"` // of the disease, from 0 to 1
	Drive    []float64 `json:"drive,omitempty"`    // of each muscle at the full effort, % of the maximum
	Needle   *Place    `json:"needle,omitempty"`   // for a scan, the middle of the corridor
	Fat      float64   `json:"fat,omitempty"`      // between the muscles and the skin, mm
	// Scanned is the index in Units of the unit that triggers a scan.
	Scanned *int `json:"scanned,omitempty"`
	// Rig is set for the raw recording of a scan.
	Rig *RigTruth `json:"rig,omitempty"`
	// PotentialRate is the sampling rate of the units' potentials, in Hz.
	PotentialRate float64     `json:"potential_rate,omitempty"`
	Units         []UnitTruth `json:"units,omitempty"`
}

// An Interval is a stretch of a recording, in seconds from its first sample.
type Interval struct {
	Start float64 `json:"start"`
	End   float64 `json:"end"`
}

// A Place is a point of a muscle, in mm.
type Place struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
	Z float64 `json:"z"`
}

// UnitTruth is what is known of one motor unit.
type UnitTruth struct {
	Muscle    int            `json:"muscle"`    // from 0
	Threshold float64        `json:"threshold"` // % of the maximum drive
	Fibres    int            `json:"fibres"`
	Velocity  float64        `json:"velocity"` // the mean of its fibres, m/s
	Jitter    float64        `json:"jitter"`   // ms
	Territory model.Disc     `json:"territory"`
	Branches  []model.Branch `json:"branches"`
	// Discharges holds the times at which its end plates fire, in seconds. The first may precede the recording.
	Discharges []float64 `json:"discharges,omitempty"`
	// Potentials holds, for each channel, what follows a discharge: in µV, without jitter, and before the amplifier.
	Potentials [][]float32 `json:"potentials,omitempty"`
}

func newUnitTruth(muscle int, unit model.MotorUnit, discharges []float64) UnitTruth {
	truth := UnitTruth{
		Muscle: muscle, Threshold: unit.Threshold, Fibres: len(unit.Fibres), Jitter: unit.Jitter,
		Territory: unit.Territory, Branches: unit.Branches,
	}
	for _, f := range unit.Fibres {
		truth.Velocity += f.Velocity / float64(len(unit.Fibres))
	}
	for _, time := range discharges {
		truth.Discharges = append(truth.Discharges, math.Round(time*1e7)/1e7)
	}
	return truth
}

// addPotential adds the next channel's, to a hundredth of a µV and without the silence at its end.
func (u *UnitTruth) addPotential(values []float64) {
	potential := make([]float32, len(values))
	for i, value := range values {
		potential[i] = float32(math.Round(value*100)/100 + 0)
	}
	for len(potential) > 1 && potential[len(potential)-1] == 0 {
		potential = potential[:len(potential)-1]
	}
	u.Potentials = append(u.Potentials, potential)
}
