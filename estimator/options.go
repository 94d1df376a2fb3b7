package estimator

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/network"
	"github.com/scanemg/scanemg/internal/suggest"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// Options steer training. The zero value gives the defaults.
type Options struct {
	// Targets names the parameter columns to estimate. The default is those of the
	// eight parameters that are not known, fixed, or hidden by a trigger; and for full-size units "density".
	Targets []string
	// Known names parameter columns that become inputs.
	Known []string
	// Hidden gives the neurons in each hidden layer. The default suits the number of features.
	Hidden []int
	// Epochs is the number of passes over the rows. The default suits the numbers of rows and features.
	Epochs int
	// Validation is the share of the rows to hold out, up to 50,000 of them.
	// The default is a tenth, up to 10,000.
	Validation float64

	// Strangers are kinds of scan that lie outside the table's ranges. The estimator learns to flag them.
	Strangers []Stranger

	Seed     uint64
	Workers  int                                 // 0 uses every core; the weights do not depend on it
	Progress func(stage string, done, total int) // may be nil
}

// Limits on training.
const (
	minRows        = 100
	minPart        = 20 // rows on either side of the validation split
	defaultHeldOut = 10_000
	maxHeldOut     = 50_000
	maxEpochs      = 100_000
	maxInputs      = 4096 // their covariance is held, and factored
)

// Check reports options that do not suit a table of so many rows. It does no work.
func (o Options) Check(schema datasets.Schema, rows int) error {
	_, err := o.resolve(schema, rows)
	return err
}

// resolve checks the options, and fills in their defaults.
func (o Options) resolve(schema datasets.Schema, rows int) (_ plan, err error) {
	features := len(schema.WithRole(datasets.Feature))
	switch {
	case features == 0 || len(schema.WithRole(datasets.Parameter)) == 0:
		return plan{}, errors.New("the table does not mark its columns as parameters and features\n" +
			"give one that 'scanemg generate' wrote")
	case features+len(o.Known) > maxInputs:
		return plan{}, fmt.Errorf("an estimator takes up to %d inputs, not %d", maxInputs, features+len(o.Known))
	case rows < minRows:
		return plan{}, fmt.Errorf("training takes at least %d units, not %d\ngive 10,000 or more for useful estimates",
			minRows, rows)
	case o.Epochs < 0 || o.Epochs > maxEpochs:
		return plan{}, fmt.Errorf("the number of epochs must be 1 to %d, not %d", maxEpochs, o.Epochs)
	case !(o.Validation >= 0 && o.Validation < 1):
		return plan{}, fmt.Errorf("the validation share must lie between 0 and 1, not at %g", o.Validation)
	}
	if held := o.heldOut(rows); min(held, rows-held) < minPart {
		return plan{}, fmt.Errorf("a validation share of %g holds out %d of %d units\neach side needs at least %d",
			o.Validation, held, rows, minPart)
	}
	o.Targets, err = o.targets(schema)
	if err != nil {
		return plan{}, err
	}
	if o.Progress == nil {
		o.Progress = func(string, int, int) {}
	}
	p := o.plan(conditionsOf(schema), features, rows)
	return p, network.CheckSizes(p.sizes(features))
}

func (o Options) sizes(features int) []int {
	return slices.Concat([]int{features + len(o.Known)}, o.Hidden, []int{outputsPerTarget * len(o.Targets)})
}

func (o Options) heldOut(rows int) int {
	if o.Validation == 0 {
		return min(max(rows/10, minPart), defaultHeldOut)
	}
	return min(int(math.Round(o.Validation*float64(rows))), maxHeldOut)
}

func (o Options) targets(schema datasets.Schema) ([]string, error) {
	var choices []string
	for _, column := range schema.WithRole(datasets.Parameter) {
		choices = append(choices, schema.Columns[column].Name)
	}
	given := slices.Concat(o.Targets, o.Known)
	for i, name := range given {
		if _, err := scene.ParseCondition(name); err == nil && !slices.Contains(choices, name) {
			return nil, fmt.Errorf("the condition %s does not vary between the units\n"+
				"give it a range, or use realistic conditions", name)
		}
		if !slices.Contains(choices, name) {
			return nil, suggest.Unknown("parameter", name, choices)
		}
		if slices.Contains(given[:i], name) {
			return nil, fmt.Errorf("%s is named twice among the targets and the known parameters\nname it once", name)
		}
	}
	conditions := conditionsOf(schema)
	for _, name := range o.Targets {
		if err := conditions.estimable(name); err != nil {
			return nil, err
		}
	}
	if len(o.Targets) > 0 {
		return o.Targets, nil
	}
	var targets []string
	for _, p := range model.Parameters() {
		name := p.String()
		if slices.Contains(choices, name) && !slices.Contains(o.Known, name) && conditions.estimable(name) == nil {
			targets = append(targets, name)
		}
	}
	const density = "density"
	if conditions != nil && conditions.Clinical &&
		slices.Contains(choices, density) && !slices.Contains(o.Known, density) &&
		(conditions.estimable(model.N0.String()) == nil || conditions.estimable(model.R0.String()) == nil) {
		targets = append(targets, density)
	}
	if len(targets) == 0 {
		return nil, errors.New("every parameter is known or fixed, so there is nothing to estimate")
	}
	return targets, nil
}

// estimable says why a quantity cannot be estimated under the conditions, which may be nil.
func (c *Conditions) estimable(name string) error {
	if of, err := scene.ParseCondition(name); err == nil && c != nil && c.Spread(of).Fixed() {
		return fmt.Errorf("%v is fixed at %v, so there is nothing to estimate\n"+
			"leave it out of the targets, or give it a range",
			of, c.Spread(of))
	}
	p, err := model.ParseParameter(name)
	switch {
	case c == nil || err != nil:
		return nil
	case c.Ranges[p].Low == c.Ranges[p].High:
		return fmt.Errorf("%v is fixed at %g, so there is nothing to estimate\n"+
			"leave it out of the targets, or give it a range", p, c.Ranges[p].Low)
	case c.Trigger && p == model.Z0:
		return errors.New("z0 is not identifiable when time zero is a trigger\nleave it out of the targets")
	}
	return nil
}
