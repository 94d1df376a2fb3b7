package electrode

import (
	"fmt"
	"math"
)

// Limits on a scan's size, far above the 400 positions of a real corridor.
const (
	MaxPositions = 10_000
	MaxSamples   = 1_000_000
	maxValues    = 50_000_000
)

// A Grid says where and when a scan is sampled.
type Grid struct {
	First     float64 `json:"first"`     // y of the first position, mm
	Step      float64 `json:"step"`      // between positions, mm; +y is toward the skin
	Positions int     `json:"positions"` // along the corridor
	Start     float64 `json:"start"`     // time of the first sample after the end plates fire, ms
	Rate      float64 `json:"rate"`      // Hz
	Samples   int     `json:"samples"`   // at each position
}

// DefaultGrid returns 61 positions from −1.5 to 1.5 mm, and 600 samples at 20 kHz.
func DefaultGrid() Grid {
	return Grid{First: -1.5, Step: 0.05, Positions: 61, Rate: 20_000, Samples: 600}
}

// Position returns the y of position i, in mm.
func (g Grid) Position(i int) float64 { return tidy(g.First + float64(i)*g.Step) }

// Time returns the time of sample i, in ms.
func (g Grid) Time(i int) float64 { return tidy(g.Start + float64(i)*g.Interval()) }

// tidy drops the rounding error that would show −0.9 as −0.8999999999999999.
func tidy(x float64) float64 { return math.RoundToEven(x*1e9)/1e9 + 0 }

// Interval returns the time between samples, in ms.
func (g Grid) Interval() float64 { return 1000 / g.Rate }

// String describes the grid to a reader.
func (g Grid) String() string {
	return fmt.Sprintf("%d positions from %.6g to %.6g mm, %d samples at %.6g Hz from %.6g ms",
		g.Positions, g.First, g.Position(g.Positions-1), g.Samples, g.Rate, g.Start)
}

// Validate reports the first field that makes no sense or is past its limit.
func (g Grid) Validate() error {
	switch {
	case g.Positions < 1 || g.Positions > MaxPositions:
		return fmt.Errorf("a scan has 1 to %d positions, not %d", MaxPositions, g.Positions)
	case g.Samples < 1 || g.Samples > MaxSamples:
		return fmt.Errorf("a scan has 1 to %d samples, not %d", MaxSamples, g.Samples)
	case g.Samples*stride(g.Positions) > maxValues:
		return fmt.Errorf("a scan of %d positions and %d samples is past the limit of %d values",
			g.Positions, g.Samples, maxValues)
	case !(g.Step >= 1e-4 && g.Step <= 100):
		return fmt.Errorf("the step between positions must be 0.0001 to 100 mm, not %g", g.Step)
	case !(g.Rate >= 100 && g.Rate <= 1e6):
		return fmt.Errorf("a scan's sampling rate must be 100 Hz to 1 MHz, not %g Hz", g.Rate)
	case !(math.Abs(g.First) <= 1000):
		return fmt.Errorf("the first position must lie within 1000 mm of zero, not at %g", g.First)
	case !(math.Abs(g.Start) <= 1000):
		return fmt.Errorf("the first sample must lie within 1000 ms of zero, not at %g", g.Start)
	}
	return nil
}

// Matches reports whether two grids are the same, apart from the rounding that
// a text file brings: both ends of each axis agree within a twentieth of a step.
func (g Grid) Matches(other Grid) bool {
	near := func(a, b, step float64) bool { return math.Abs(a-b) <= step/20 }
	return g.Positions == other.Positions && g.Samples == other.Samples &&
		near(g.First, other.First, g.Step) && near(g.Position(g.Positions-1), other.Position(g.Positions-1), g.Step) &&
		near(g.Start, other.Start, g.Interval()) && near(g.Time(g.Samples-1), other.Time(g.Samples-1), g.Interval())
}
