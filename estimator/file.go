package estimator

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/internal/modelfile"
	"github.com/scanemg/scanemg/internal/network"
	"github.com/scanemg/scanemg/internal/scale"
	"github.com/scanemg/scanemg/internal/simd"
)

// formatVersion rises with any change in what a stored estimator means.
const formatVersion = 1

// Write stores the estimator. The same estimator always gives the same bytes.
func (e *Estimator) Write(w io.Writer) error {
	f, err := modelfile.New(modelfile.Estimator, formatVersion, e.header, e.summary()...)
	if err != nil {
		return err
	}
	e.encoder.scaler.Put(f, "inputs")
	e.net.Put(f, "network")
	var intervals []float64
	for _, c := range e.intervals {
		intervals = append(intervals, c.mean, c.deviation, c.stretch)
	}
	modelfile.Put(f, "intervals", intervals)
	var whitening []float32 // its upper triangle
	for i := range e.encoder.width() {
		whitening = append(whitening, e.novelty.whitening.Row(i)[i:e.encoder.width()]...)
	}
	modelfile.Put(f, "novelty.whitening", whitening)
	modelfile.Put(f, "novelty.limit", []float64{e.novelty.limit})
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
	if h.Conditions != nil {
		if err := h.Conditions.validate(); err != nil {
			return nil, modelfile.Damaged("%v", err)
		}
	}
	e := &Estimator{header: h}
	if e.net, err = network.Get(f, "network"); err != nil {
		return nil, err
	}
	inputs, sizes := e.Inputs(), e.net.Sizes()
	if sizes[0] != len(inputs) || sizes[len(sizes)-1] != outputsPerTarget*len(h.Targets) {
		return nil, modelfile.Damaged("its network does not fit %d inputs and %d targets", len(inputs), len(h.Targets))
	}
	e.encoder.amplitudes = amplitudeColumns(inputs)
	if e.encoder.scaler, err = scale.Get(f, "inputs", len(inputs)); err != nil {
		return nil, err
	}
	intervals, err := modelfile.Get[float64](f, "intervals", 3*len(h.Targets))
	if err != nil {
		return nil, err
	}
	for c := range slices.Chunk(intervals, 3) {
		e.intervals = append(e.intervals, calibration{c[0], c[1], c[2]})
	}
	if e.novelty, err = getNovelty(f, len(inputs)); err != nil {
		return nil, err
	}
	return e, nil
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

// summary describes the estimator to a reader of its file.
func (e *Estimator) summary() (facts []modelfile.Fact) {
	add := func(name, value string) {
		if value != "" {
			facts = append(facts, modelfile.Fact{Name: name, Value: value})
		}
	}
	h := e.header
	add("targets", strings.Join(names(h.Targets), ", "))
	add("known", strings.Join(names(h.Known), ", "))
	var layers []string
	for _, size := range h.Training.Hidden {
		layers = append(layers, strconv.Itoa(size))
	}
	add("network", fmt.Sprintf("%d features, hidden layers of %s", len(h.Features), strings.Join(layers, ", ")))
	add("training", fmt.Sprintf("%d units and %d held out, %d epochs", h.Training.Units, h.Training.HeldOut, len(h.Training.Loss)))
	if h.Conditions != nil {
		for _, fact := range h.Conditions.Describe() {
			add(fact[0], fact[1])
		}
	}
	return facts
}
