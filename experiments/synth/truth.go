package synth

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
}

// An Interval is a stretch of a recording, in seconds from its first sample.
type Interval struct {
	Start float64 `json:"start"`
	End   float64 `json:"end"`
}
