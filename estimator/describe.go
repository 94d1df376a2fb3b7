package estimator

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// Describe says what the estimator is and what it assumes, as pairs of a name and a value for a reader.
func (e *Estimator) Describe() [][2]string {
	h := e.header
	facts := [][2]string{{"targets", strings.Join(names(h.Targets), ", ")}}
	if len(h.Known) > 0 {
		facts = append(facts, [2]string{"known", strings.Join(names(h.Known), ", ")})
	}
	features := strconv.Itoa(len(h.Features))
	if h.Conditions != nil {
		facts = append(facts, h.Conditions.describe()...)
		features += " " + string(h.Conditions.Features)
	}
	var layers []string
	for _, size := range h.Training.Hidden {
		layers = append(layers, strconv.Itoa(size))
	}
	return append(facts,
		[2]string{"network", fmt.Sprintf("%s features, hidden layers of %s", features, strings.Join(layers, ", "))},
		[2]string{"training", fmt.Sprintf("%d units and %d held out, %d epochs", h.Training.Units, h.Training.HeldOut, len(h.Training.Loss))})
}

func (c Conditions) describe() [][2]string {
	s := c.Setup
	needle, band := string(s.Shape), "open"
	if s.Cannula > 0 {
		needle += fmt.Sprintf(", against %g mm of cannula", s.Cannula)
	}
	if s.Band.High > 0 {
		band = fmt.Sprintf("%g to %g Hz", s.Band.Low, s.Band.High)
	} else if s.Band.Low > 0 {
		band = fmt.Sprintf("above %g Hz", s.Band.Low)
	}
	var ranges []string
	for _, p := range model.Parameters() {
		ranges = append(ranges, fmt.Sprintf("%v=%v", p, c.Ranges[p]))
	}
	if c.Spreads != (scene.Conditions{}) {
		return [][2]string{
			{"grid", s.Grid.String()},
			{"electrode", fmt.Sprintf("%s, at x = %g and z = %g mm", s.Shape, s.X, s.Z)},
			{"tissue", s.Tissue.String()},
			{"conditions", c.describeSpreads()},
			{"noise", c.noiseText() + " µV"},
			{"time origin", c.timeOrigin()},
			{"ranges", strings.Join(ranges, " ")},
		}
	}
	return [][2]string{
		{"grid", s.Grid.String()},
		{"electrode", fmt.Sprintf("%s, at x = %g and z = %g mm on fibres of %g mm", needle, s.X, s.Z, s.FibreLength)},
		{"tissue", s.Tissue.String()},
		{"noise", c.noiseText() + " µV"},
		{"band", band},
		{"time origin", c.timeOrigin()},
		{"ranges", strings.Join(ranges, " ")},
	}
}

// describeSpreads names the world, and lists each condition but the noise that is drawn or differs from none.
func (c Conditions) describeSpreads() string {
	text := c.World() + ":"
	for _, of := range scene.All() {
		_, given := c.Spreads.Spread(of)
		if spread := c.Spread(of); of != scene.Noise && (given || spread.High != (scene.Scene{}).Get(of)) {
			text += fmt.Sprintf(" %v=%v", of, spread)
		}
	}
	return text
}

// decimals returns how many it takes to show a two-hundredth of the quantity's range.
func (q Quantity) decimals() int {
	return int(min(max(math.Ceil(-math.Log10((q.Range.High-q.Range.Low)/200)-0.05), 0), 9))
}

// Format writes an estimate of the quantity for a reader.
func (q Quantity) Format(e Estimate) (value, low, high string) {
	text := func(x float64, decimals int) string {
		scale := math.Pow10(decimals)
		return strconv.FormatFloat(math.Round(x*scale)/scale+0, 'f', decimals, 64) // adding 0 drops the sign of −0
	}
	ends := q.decimals()
	if q.whole() {
		ends = 0
	}
	return text(e.Value, q.decimals()), text(e.Low, ends), text(e.High, ends)
}
