package estimator

import (
	"math"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/profile"
)

// An examination is all that the estimates and the diagnosis of a scan rest on.
type examination struct {
	// These are of the scan as it was given.
	scan    *electrode.Scan
	profile profile.Profile
	peak    float64 // µV

	known       map[string]float64
	noiseAdded  bool
	guesses     []guess
	featurePeak float64 // as the features give it, and so as calibration saw it
	// The novelty of the scan, and of its negative.
	distance, invertedDistance float64
	stranger                   Stranger // the kind that the guard takes it for; no cause if none
}

// A bench is the scratch space of one examination. Setting it up costs many times more than using it.
type bench struct {
	extractor *features.ScanExtractor
	amplifier *electrode.Solver
	scan      *electrode.Scan
	places    []int // of the estimator's features among the extractor's
}

func (e *Estimator) takeBench() (*bench, error) {
	if b, ok := e.benches.Get().(*bench); ok {
		return b, nil
	}
	c := e.header.Conditions
	places, err := e.featurePlaces()
	if err != nil {
		return nil, err
	}
	extractor, err := features.NewScanExtractor(c.Features, c.Setup.Grid)
	if err != nil {
		return nil, err
	}
	setup := c.Setup
	setup.Artefacts = electrode.Artefacts{} // only noise is added
	amplifier, err := electrode.NewSolver(setup)
	if err != nil {
		return nil, err
	}
	return &bench{extractor, amplifier, electrode.NewScan(c.Setup.Grid), places}, nil
}

func (e *Estimator) examine(scan *electrode.Scan, known map[string]float64) (examination, error) {
	b, err := e.takeBench()
	if err != nil {
		return examination{}, err
	}
	defer e.benches.Put(b)
	x := examination{scan: scan, profile: profile.Extract(scan, profile.Settings{}), peak: scan.Peak(), known: known}

	const measuringError = 0.05
	values, _ := b.scan.Raw()
	clear(values)
	// The clinical features are taken from cleaned scans in training too, and cleaning takes the noise away.
	cleaned := e.header.Conditions.Features == features.ClinicalSet && profile.IsSmoothed(scan)
	if has, wanted := x.profile.Noise, e.header.Conditions.Noise().Low; has < wanted*(1-measuringError) && !cleaned {
		b.amplifier.Amplify(b.scan, math.Sqrt(wanted*wanted-has*has), random.Stream(0, "added noise", 0))
		x.noiseAdded = true
	}
	given, _ := scan.Raw()
	for i, value := range given {
		values[i] += value
	}

	row := func() []float32 {
		var row []float32
		all := b.extractor.Extract(nil, b.scan)
		for _, place := range b.places {
			row = append(row, all[place])
		}
		for _, q := range e.header.Known {
			row = append(row, float32(known[q.Name]))
		}
		return row
	}
	upright := row()
	x.featurePeak = peakOf(upright, e.encoder.amplitudes)
	b.scan.Scale(-1)
	inputs := e.encoder.encodeAll([][]float32{upright, row()})
	for _, guesses := range e.guesses(inputs.RowRange(0, 1)) {
		x.guesses = append(x.guesses, guesses[0])
	}
	distances := e.novelty.distances(inputs)
	x.distance, x.invertedDistance = distances[0], distances[1]
	x.stranger = e.stranger(inputs.Row(0))
	return x, nil
}
