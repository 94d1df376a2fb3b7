package features

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/internal/settings"
)

// A WindowFamily is a group of features of a window of a recording, with its settings.
// It is a pointer to one of this package's structs, such as Time or Covariance.
type WindowFamily interface {
	// plan checks the settings against the signal, and readies the scratch space of one goroutine.
	plan(signal WindowSignal) (windowPlan, error)
}

// windowFamilies holds each family under its name in a recipe. A family's file adds it.
var windowFamilies = settings.Registry[WindowFamily]{Key: "family"}

// A windowPlan computes the features of one family.
type windowPlan struct {
	columns   []Feature
	shortest  int  // samples in a window
	needsUnit bool // the features mean nothing unless samples are in µV
	// compute sets a value for each column. It must not change the window.
	compute func(dst []float64, window [][]float64) error
}

// A WindowSignal describes the windows that an extractor is to take.
type WindowSignal struct {
	Channels []string // begin the names of the features
	Rate     float64  // Hz
	Unit     string   // of the samples; empty when unknown
}

// A WindowSet lists the families that make up a row.
type WindowSet []WindowFamily

// MarshalJSON implements json.Marshaler.
func (s WindowSet) MarshalJSON() ([]byte, error) { return windowFamilies.EncodeList(s) }

// UnmarshalJSON reads a list of objects, each with the name of a "family" and that family's settings.
func (s *WindowSet) UnmarshalJSON(data []byte) (err error) {
	*s, err = windowFamilies.DecodeList(data)
	return err
}

// A WindowExtractor turns windows into rows. It owns its scratch space, so each goroutine needs its own.
type WindowExtractor struct {
	channels int
	plans    []windowPlan
	columns  []Feature
	values   []float64
}

// NewWindowExtractor checks a set of features against a signal.
func NewWindowExtractor(set WindowSet, signal WindowSignal) (*WindowExtractor, error) {
	if len(set) == 0 {
		return nil, errors.New("no features are chosen\nadd a [[features]] table")
	}
	if len(signal.Channels) == 0 || !(signal.Rate > 0) {
		return nil, fmt.Errorf("features cannot be taken from %d channels at %g Hz", len(signal.Channels), signal.Rate)
	}
	e := &WindowExtractor{channels: len(signal.Channels)}
	uses := map[string]int{}
	for _, family := range set {
		plan, err := family.plan(signal)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", windowFamilies.Name(family), err)
		}
		e.plans = append(e.plans, plan)
		for _, column := range plan.columns {
			// A family may be listed twice with other settings.
			uses[column.Name]++
			if uses[column.Name] > 1 {
				column.Name += fmt.Sprint(".", uses[column.Name])
			}
			e.columns = append(e.columns, column)
		}
	}
	e.values = make([]float64, len(e.columns))
	return e, nil
}

// Columns names the elements of a row.
func (e *WindowExtractor) Columns() []Feature { return e.columns }

// Shortest returns the least number of samples in a window.
func (e *WindowExtractor) Shortest() int {
	return slices.MaxFunc(e.plans, func(a, b windowPlan) int { return a.shortest - b.shortest }).shortest
}

// NeedsUnit reports whether some feature is defined only for samples in µV.
func (e *WindowExtractor) NeedsUnit() bool {
	return slices.ContainsFunc(e.plans, func(p windowPlan) bool { return p.needsUnit })
}

// Extract returns the features of a window, which holds equally many samples for each channel.
// It reuses dst if that is large enough. Every value is finite.
func (e *WindowExtractor) Extract(dst []float32, window [][]float64) ([]float32, error) {
	if len(window) != e.channels {
		return nil, fmt.Errorf("the window has %d channels, not %d", len(window), e.channels)
	}
	for _, samples := range window {
		if len(samples) != len(window[0]) || len(samples) < e.Shortest() {
			return nil, fmt.Errorf("a channel of the window has %d samples, and needs %d",
				len(samples), max(e.Shortest(), len(window[0])))
		}
	}
	rest := e.values
	for _, plan := range e.plans {
		if err := plan.compute(rest[:len(plan.columns)], window); err != nil {
			return nil, err
		}
		rest = rest[len(plan.columns):]
	}
	dst = slices.Grow(dst[:0], len(e.values))
	for i, value := range e.values {
		if !(math.Abs(value) <= math.MaxFloat32) {
			return nil, fmt.Errorf("the feature %s is not a finite number\ncheck the recording's format and unit",
				e.columns[i].Name)
		}
		dst = append(dst, float32(value))
	}
	return dst, nil
}

// eachChannel plans the same features for every channel, with names such as "ch1.mav".
func eachChannel(
	signal WindowSignal, columns []Feature, shortest int, compute func(dst, x []float64) error,
) windowPlan {
	plan := windowPlan{shortest: shortest}
	for _, channel := range signal.Channels {
		for _, column := range columns {
			plan.columns = append(plan.columns, Feature{channel + "." + column.Name, column.Unit})
		}
	}
	plan.compute = func(dst []float64, window [][]float64) error {
		for i, x := range window {
			if err := compute(dst[i*len(columns):][:len(columns)], x); err != nil {
				return err
			}
		}
		return nil
	}
	return plan
}

// A magnitude is a kind of feature that is never negative, and that a family's
// settings may replace by its natural logarithm, or raise to a power other than 0.
type magnitude struct {
	log   bool
	power float64
}

// leastMagnitude keeps the logarithm of silence finite.
const leastMagnitude = 1e-30

func (m magnitude) of(value float64) float64 {
	if m.log {
		return math.Log(max(value, leastMagnitude))
	}
	if m.power != 0 {
		return math.Pow(value, m.power)
	}
	return value
}

// column describes a magnitude that grows as a power of the signal's amplitude.
func (m magnitude) column(name string, signal WindowSignal, power int) Feature {
	if m.log {
		return Feature{Name: "log_" + name}
	}
	if m.power != 0 {
		return Feature{Name: "power_" + name}
	}
	if signal.Unit == "" {
		return Feature{Name: name}
	}
	return Feature{name, signal.Unit + []string{1: "", 2: "²", 3: "³", 4: "⁴", 5: "⁵"}[power]}
}

// checkNames reports a list of feature names that is empty or holds one that is not a choice.
func checkNames(names, choices []string) (err error) {
	if len(names) == 0 {
		return fmt.Errorf("no names are given\nset names to some of %q", choices)
	}
	for _, name := range names {
		err = cmp.Or(err, settings.OneOf("feature", name, choices...))
	}
	return err
}
