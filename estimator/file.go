package estimator

import (
	"fmt"
	"io"
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/modelfile"
	"github.com/scanemg/scanemg/internal/network"
	"github.com/scanemg/scanemg/internal/scale"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/scene"
)

// formatVersion rises with any change in what a stored estimator means.
// Version 2 adds conditions that vary, full-size units, logarithmic targets and a guard.
const formatVersion = 2

// version returns the oldest that can hold the estimator, so that older programs read all that they can.
func (h header) version() int {
	c := h.Conditions
	if len(h.Strangers) > 0 {
		return formatVersion
	}
	if c == nil {
		return 1
	}
	s := c.Setup
	plain := electrode.Setup{
		Grid: s.Grid, X: s.X, Z: s.Z, FibreLength: s.FibreLength, Shape: s.Shape,
		Cannula: s.Cannula, Tissue: s.Tissue, Noise: s.Noise, Band: s.Band,
	}
	oldFeatures := c.Features == features.ProfileSet || c.Features == features.RichSet
	if s == plain && c.Spreads == (scene.Conditions{}) && !c.Clinical && oldFeatures {
		return 1
	}
	return formatVersion
}

// Write stores the estimator. The same estimator always gives the same bytes.
func (e *Estimator) Write(w io.Writer) error {
	var summary []modelfile.Fact
	for _, fact := range e.Describe() {
		summary = append(summary, modelfile.Fact{Name: fact[0], Value: fact[1]})
	}
	f, err := modelfile.New(modelfile.Estimator, e.header.version(), e.header, summary...)
	if err != nil {
		return err
	}
	e.encoder.scaler.Put(f, "inputs")
	e.net.Put(f, "network")
	var intervals []float64
	for _, target := range e.intervals {
		for _, c := range target {
			intervals = append(intervals, c.mean, c.deviation, c.stretch)
		}
	}
	modelfile.Put(f, "intervals", intervals)
	var whitening []float32 // its upper triangle
	for i := range e.encoder.width() {
		whitening = append(whitening, e.novelty.whitening.Row(i)[i:e.encoder.width()]...)
	}
	modelfile.Put(f, "novelty.whitening", whitening)
	modelfile.Put(f, "novelty.limit", []float64{e.novelty.limit})
	if len(e.trained) > 0 {
		modelfile.Put(f, "rows.sketch", []float64(e.trained))
	}
	e.guard.put(f)
	return f.Write(w)
}

// Open reads the estimator in a file.
func Open(path string) (*Estimator, error) {
	f, err := modelfile.Open(path)
	if err != nil {
		return nil, err
	}
	e, err := decode(f)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return e, nil
}

// Read reads an estimator that Write stored.
func Read(r io.Reader) (*Estimator, error) {
	f, err := modelfile.Read(r)
	if err != nil {
		return nil, err
	}
	return decode(f)
}

func decode(f *modelfile.File) (*Estimator, error) {
	h, err := modelfile.Decode[header](f, modelfile.Estimator, formatVersion)
	if err != nil {
		return nil, err
	}
	if err := h.validate(); err != nil {
		return nil, modelfile.Damaged("%v", err)
	}
	e := &Estimator{header: h}
	e.net, err = network.Get(f, "network")
	if err != nil {
		return nil, err
	}
	inputs, sizes := e.Inputs(), e.net.Sizes()
	if sizes[0] != len(inputs) || sizes[len(sizes)-1] != outputsPerTarget*len(h.Targets) {
		return nil, modelfile.Damaged("its network does not fit %d inputs and %d targets", len(inputs), len(h.Targets))
	}
	scaler, err := scale.Get(f, "inputs", len(inputs))
	if err != nil {
		return nil, err
	}
	e.encoder = newEncoder(scaler, inputs)
	intervals, err := modelfile.Get[float64](f, "intervals", 3*classes*len(h.Targets))
	if err != nil {
		return nil, err
	}
	e.intervals = make([][classes]calibration, len(h.Targets))
	for i, c := range slices.Collect(slices.Chunk(intervals, 3)) {
		e.intervals[i/classes][i%classes] = calibration{c[0], c[1], c[2]}
	}
	e.guard, err = getGuard(f, len(inputs), len(h.Strangers))
	if err != nil {
		return nil, err
	}
	e.novelty, err = getNovelty(f, len(inputs))
	if err != nil {
		return nil, err
	}
	e.trained, _ = modelfile.Get[float64](f, "rows.sketch", modelfile.AnyLength) // older models have none
	return e, nil
}

func (h header) validate() error {
	for _, q := range h.Targets {
		if q.Range.Low >= q.Range.High {
			return fmt.Errorf("the range of %s is %v", q.Name, q.Range)
		}
	}
	if h.Conditions == nil {
		return nil
	}
	return h.Conditions.validate()
}

func getNovelty(f *modelfile.File, width int) (novelty, error) {
	whitening, err := modelfile.Get[float32](f, "novelty.whitening", width*(width+1)/2)
	if err != nil {
		return novelty{}, err
	}
	limit, err := modelfile.Get[float64](f, "novelty.limit", 1)
	if err != nil {
		return novelty{}, err
	}
	n := novelty{simd.NewMatrix(simd.Pad(width), simd.Pad(width)), limit[0]}
	for i := range width {
		whitening = whitening[copy(n.whitening.Row(i)[i:width], whitening):]
	}
	return n, nil
}
