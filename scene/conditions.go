package scene

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

// A Spread says how one condition is drawn: uniformly in a range, except that a share of the units have
// none of it. The gain, τ and the noise are uniform in the logarithm, unless their range starts at zero.
type Spread struct {
	model.Range
	None float64 `json:"none,omitempty"`
}

// Fixed reports whether every unit gets the same value.
func (s Spread) Fixed() bool { return s.Low == s.High && (s.None == 0 || s.Low == 0) }

// String describes the spread to a reader.
func (s Spread) String() string {
	text := fmt.Sprintf("%g:%g", rounded(s.Low), rounded(s.High))
	if s.Low == s.High {
		text = fmt.Sprint(s.Low)
	}
	if s.None > 0 {
		text += fmt.Sprintf(" (none in %.3g%%)", 100*s.None)
	}
	return text
}

// rounded keeps four significant digits.
func rounded(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 4, 64), 64)
	return x
}

// Conditions hold a spread for some of the conditions. The others stay as a scene has them, so the
// zero value changes nothing. In JSON they are an object with the conditions' names as keys.
type Conditions struct {
	spreads [conditionCount]Spread
	given   [conditionCount]bool
}

// Realistic returns what an experimenter does not know of a recording that is nominally made with the setup.
// The ranges span what textbooks and rigs differ by; none was measured in a muscle.
func Realistic(setup electrode.Setup) (c Conditions) {
	tissue := setup.Tissue
	c.spread(Gain, 1.0/3, 3, 0)
	c.spread(Tau, tissue.Tau/1.5, tissue.Tau*1.5, 0)
	c.spread(TauExponent, 0, 1, 0)
	c.spread(Anisotropy, 0.7*tissue.K, 1.3*tissue.K, 0)
	c.spread(FibreLength, setup.FibreLength-10, setup.FibreLength+10, 0)
	c.spread(TailShare, 0, 0.85, 0.25)
	c.spread(TailTime, 1.5, 5, 0)
	c.spread(Jitter, 0, 0.035, 0.25)
	c.spread(BandLow, 2, 25, 0.25)
	c.spread(BandHigh, 4000, 9000, 0.5)
	c.spread(Cannula, 5, 30, 0.5)
	c.spread(Noise, setup.Noise/4, 4*setup.Noise, 0)
	if setup.Shape != electrode.Concentric {
		c.Fix(Cannula, 0)
	}
	return c
}

// Branched returns the conditions with the axon of a full-size unit, which has up to six branches.
func (c Conditions) Branched() Conditions {
	c.spread(Branches, 1, 6, 0)
	c.spread(BranchSpread, 0, 7, 0)
	return c
}

// InClinic returns realistic conditions with what a full-size unit in a patient adds to them: other units,
// a needle that lies deep and pushes fibres aside, and the jitter of diseased end plates.
// Most units have a large tail, as needle recordings of patients need one.
func (c Conditions) InClinic() Conditions {
	if cannula, _ := c.Spread(Cannula); cannula.High > 0 {
		c.spread(Cannula, 10, 30, 0.1)
	}
	c.spread(TailShare, 0.7, 0.93, 0.12)
	c.spread(Jitter, 0.005, 0.12, 0.1)
	c.spread(Clearance, 0, 0.35, 0.1)
	c.spread(Background, 1, 28, 0.2)
	return c
}

// spread keeps the ends within the limits, and rounds them to the digits that a user would type.
func (c *Conditions) spread(of Condition, low, high, none float64) {
	tidy := func(x float64) float64 { return min(max(math.Round(x*1e9)/1e9, of.Limits().Low), of.Limits().High) }
	c.Set(of, Spread{model.Range{Low: tidy(low), High: tidy(high)}, none})
}

// Set gives a condition a spread.
func (c *Conditions) Set(of Condition, spread Spread) { c.spreads[of], c.given[of] = spread, true }

// Fix gives a condition one value.
func (c *Conditions) Fix(of Condition, value float64) {
	c.Set(of, Spread{Range: model.Range{Low: value, High: value}})
}

// Spread returns that of a condition, if it has one.
func (c Conditions) Spread(of Condition) (_ Spread, given bool) { return c.spreads[of], c.given[of] }

// SpreadIn returns that of a condition; or if it has none, the one value that the scene gives it.
func (c Conditions) SpreadIn(s Scene, of Condition) Spread {
	if c.given[of] {
		return c.spreads[of]
	}
	return Spread{Range: model.Range{Low: s.Get(of), High: s.Get(of)}}
}

// Given returns the conditions that have a spread, in order.
func (c Conditions) Given() (given []Condition) {
	for of := range conditionCount {
		if c.given[of] {
			given = append(given, of)
		}
	}
	return given
}

// Ideal reports whether every unit has the same gain, tissue, jitter, band and cannula.
func (c Conditions) Ideal() bool {
	return !slices.ContainsFunc(c.spreads[:Noise], func(s Spread) bool { return !s.Fixed() })
}

// Draw returns the scene with each condition that has a spread drawn from it. An upper edge of the band
// that the scene's rate cannot hold is left open. Fixing one condition does not change what the others draw.
func (c Conditions) Draw(s Scene, rng *rand.Rand) Scene {
	if c == (Conditions{}) {
		return s
	}
	own := rand.New(rand.NewPCG(rng.Uint64(), rng.Uint64()))
	for of := range conditionCount {
		absent, share := own.Float64() < c.spreads[of].None, own.Float64()
		switch {
		case !c.given[of]:
		case absent:
			s.Set(of, 0)
		default:
			s.Set(of, of.At(c.spreads[of].Range, share))
		}
	}
	if c.given[BandHigh] && s.Setup.Band.High >= s.Setup.Grid.Rate/2 {
		s.Setup.Band.High = 0
	}
	return s
}

// At returns the value that so great a share, from 0 to 1, of the draws from a range stay below.
func (c Condition) At(r model.Range, share float64) float64 {
	switch {
	case r.Low == r.High:
		return r.Low
	case c.Whole():
		return min(r.Low+math.Floor(share*(r.High-r.Low+1)), r.High)
	case definitions[c].logarithmic && r.Low > 0:
		return r.Low * math.Pow(r.High/r.Low, share)
	}
	return r.At(share)
}

// Validate reports a spread that is reversed or has no physical meaning, or
// that does not go with the setup or with units from the ranges.
func (c Conditions) Validate(setup electrode.Setup, ranges model.Ranges) error {
	lowest, highest := Scene{Setup: setup}, Scene{Setup: setup}
	for _, of := range c.Given() {
		spread := c.spreads[of]
		if err := spread.validate(of); err != nil {
			return err
		}
		lowest.Set(of, spread.Low)
		highest.Set(of, spread.High)
	}
	if c.given[BandHigh] {
		// The narrowest band is the one that may be empty. Edges past the Nyquist frequency are left open.
		edge := c.spreads[BandHigh]
		if edge.High > 0 && edge.Low <= highest.Setup.Band.Low {
			return fmt.Errorf("band_high may be %g Hz and band_low %g Hz, which leaves no band\n"+
				"give a band_high above band_low",
				edge.Low, highest.Setup.Band.Low)
		}
		lowest.Setup.Band.High, highest.Setup.Band.High = 0, 0
	}
	return cmp.Or(lowest.Setup.Validate(), highest.Setup.Validate(), lowest.Setup.CheckRanges(ranges))
}

func (s Spread) validate(of Condition) error {
	switch {
	case s.Low > s.High:
		return fmt.Errorf("the range of %v is reversed: %v\ngive the lower end first", of, s.Range)
	case !(s.None >= 0 && s.None < 1):
		return fmt.Errorf("the share of units without %v must be 0 or more and below 1, not %g", of, s.None)
	case s.None > 0 && of.Check(0) != nil:
		return fmt.Errorf("no unit can be without %v", of)
	}
	return cmp.Or(of.Check(s.Low), of.Check(s.High))
}

// String lists the spreads for a reader, or says "ideal" if there are none.
func (c Conditions) String() string {
	var parts []string
	for _, of := range c.Given() {
		parts = append(parts, fmt.Sprintf("%v=%v", of, c.spreads[of]))
	}
	return cmp.Or(strings.Join(parts, " "), "ideal")
}

// MarshalJSON implements json.Marshaler.
func (c Conditions) MarshalJSON() ([]byte, error) {
	named := map[string]Spread{}
	for _, of := range c.Given() {
		named[of.String()] = c.spreads[of]
	}
	return json.Marshal(named)
}

// UnmarshalJSON implements json.Unmarshaler.
func (c *Conditions) UnmarshalJSON(text []byte) error {
	var named map[string]Spread
	if err := json.Unmarshal(text, &named); err != nil {
		return err
	}
	for name, spread := range named {
		of, err := ParseCondition(name)
		if err != nil {
			return err
		}
		c.Set(of, spread)
	}
	return nil
}
