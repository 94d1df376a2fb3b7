package electrode

// A Recording is what electrodes at rest pick up over time.
type Recording struct {
	Channels    []Channel
	Annotations []Annotation
}

// A Channel is one signal of a recording.
type Channel struct {
	Name string
	// Unit is that of the samples, such as "mV". It is empty when unknown, as for raw counts.
	Unit string
	// Rate is the sampling rate in Hz, or 0 when unknown.
	Rate float64
	// Samples holds NaN where a sample is missing.
	Samples []float64
}

// An Annotation marks an event or a stretch of a recording.
type Annotation struct {
	Onset    float64 // s from the first sample
	Duration float64 // s; 0 for an instant
	Text     string
}
