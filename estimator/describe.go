package estimator

import (
	"fmt"
	"math"
	"slices"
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
		[2]string{
			"training", fmt.Sprintf("%d units and %d held out, %d epochs",
				h.Training.Units, h.Training.HeldOut, len(h.Training.Loss)),
		})
}

func (c Conditions) describe() [][2]string {
	s, needle := c.Setup, string(c.Setup.Shape)
	if cannula := c.Spread(scene.Cannula); cannula.Fixed() && cannula.Low > 0 {
		needle += fmt.Sprintf(", against %g mm of cannula", cannula.Low)
	}
	length := c.Spread(scene.FibreLength)
	var ranges []string
	for _, p := range model.Parameters() {
		ranges = append(ranges, fmt.Sprintf("%v=%v", p, c.Ranges[p]))
	}
	return [][2]string{
		{"grid", s.Grid.String()},
		{"electrode", fmt.Sprintf("%s, at x = %g and z = %g mm on fibres of %v mm", needle, s.X, s.Z, length)},
		{"tissue", s.Tissue.String()},
		{"noise", c.noiseText() + " µV"},
		{"band", c.bandText()},
		{"time origin", c.timeOrigin()},
		{"ranges", strings.Join(ranges, " ")},
		{"conditions", c.describeSpreads()},
	}
}

func (c Conditions) bandText() string {
	low, high := c.Spread(scene.BandLow), c.Spread(scene.BandHigh)
	switch open := high.High == 0 || high.Low >= c.Setup.Grid.Rate/2; {
	case !open:
		return fmt.Sprintf("%v to %v Hz", low, high)
	case low.High > 0:
		return fmt.Sprintf("above %v Hz", low)
	}
	return "open"
}

// describeSpreads names the world, and lists the conditions that have a spread, but for those that describe has shown.
func (c Conditions) describeSpreads() string {
	text := c.World()
	for _, of := range c.Spreads.Given() {
		spread := c.Spread(of)
		shown := []scene.Condition{scene.FibreLength, scene.Noise, scene.BandLow, scene.BandHigh}
		if !slices.Contains(shown, of) && (of != scene.Cannula || !spread.Fixed()) {
			text += fmt.Sprintf(", %v=%v", of, spread)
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
