package estimator

import (
	"math"
	"slices"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// logarithms says which targets the network learns as logarithms: those that span a factor of ten or more.
type logarithms []bool

func logarithmsOf(targets []string, c *Conditions) logarithms {
	taken := make(logarithms, len(targets))
	for i, name := range targets {
		size := name == model.N0.String() || name == "density"
		taken[i] = c != nil && (c.Clinical && size || name == scene.Gain.String())
	}
	return taken
}

// apply appends the targets to dst as the network learns them.
func (l logarithms) apply(dst, targets []float32) []float32 {
	for i, value := range targets {
		if l[i] {
			value = float32(math.Log(max(float64(value), 1e-9)))
		}
		dst = append(dst, value)
	}
	return dst
}

// aids returns the further quantities that the network learns beside the targets, and then forgets: the conditions
// that vary, and what the fibres came out as. They tell it what to look for far sooner than the targets alone,
// which a few random fibres only hint at (Caruana, "Multitask learning", 1997). The ideal world has none.
func (o Options) aids(schema datasets.Schema) (aids []string) {
	c := conditionsOf(schema)
	if c == nil || c.Spreads == (scene.Conditions{}) {
		return nil
	}
	for _, column := range schema.WithRole(datasets.Parameter) {
		name := schema.Columns[column].Name
		_, notParameter := model.ParseParameter(name)
		hidden := c.Trigger && name == "mean_z"
		taken := slices.Contains(o.Targets, name) || slices.Contains(o.Known, name)
		if of, err := scene.ParseCondition(name); err == nil && !slices.Contains(telling, of) {
			continue
		}
		if notParameter != nil && name != "density" && !hidden && !taken && c.estimable(name) == nil {
			aids = append(aids, name)
		}
	}
	return aids
}

// telling holds the conditions that change the size and the shape of a fibre's potential most.
var telling = []scene.Condition{
	scene.Gain, scene.Tau, scene.Anisotropy, scene.TailShare, scene.Clearance, scene.Branches,
}
