package features

import (
	"maps"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// A measured is a feature, and the way to read it from what its family worked out for the latest channel.
type measured struct {
	Feature
	value func() float64
}

// sized describes a positive feature of a set unit.
func (m magnitude) sized(name, unit string, value func() float64) measured {
	if m.log {
		name, unit = "log_"+name, ""
	}
	return measured{Feature{name, unit}, func() float64 { return m.of(value()) }}
}

// frequency describes a count of events a second, which may well be zero.
func (m magnitude) frequency(name string, value func() float64) measured {
	if m.log {
		return m.sized(name, "", func() float64 { return 1 + value() })
	}
	return m.sized(name, "1/s", value)
}

// needlePlan plans features that need samples in µV. analyse readies their values for one channel.
func needlePlan(
	signal WindowSignal, prefix string, features []measured, shortest int, analyse func(x []float64) error,
) windowPlan {
	var columns []Feature
	for _, feature := range features {
		columns = append(columns, Feature{prefix + feature.Name, feature.Unit})
	}
	plan := eachChannel(signal, columns, shortest, func(dst, x []float64) error {
		if err := analyse(x); err != nil {
			return err
		}
		for i, feature := range features {
			dst[i] = feature.value()
		}
		return nil
	})
	plan.needsUnit = true
	return plan
}

// choose returns the offered features that a recipe names, in its order.
func choose(names []string, offered map[string]measured) (chosen []measured, err error) {
	for _, name := range names {
		chosen = append(chosen, offered[name])
	}
	return chosen, checkNames(names, slices.Sorted(maps.Keys(offered)))
}

// deviation is the standard deviation over n, which a single value has too.
func deviation(values []float64) float64 {
	if len(values) < 2 {
		return 0
	}
	return stat.PopStdDev(values, nil)
}
