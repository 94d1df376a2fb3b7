package features

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/internal/settings"
	"github.com/scanemg/scanemg/profile"
)

func init() {
	windowFamilies.Add("turns", func() WindowFamily { return &Turns{Threshold: 100} })
}

// Turns is the family of the turns analysis of needle EMG. A turn is a peak or a trough that
// differs by more than Threshold from the turns beside it, and a segment runs from one to the next.
//
//	rate               turns a second
//	amplitude          the mean height of a segment
//	interval           the geometric mean of a segment's duration
//	amplitude_spread   the deviation of the logarithm of the height
//	interval_spread    the deviation of the logarithm of the duration
//	short              the share of segments that last under 1 ms
//
// A window with no segment counts as one segment, as high as Threshold and 1 s long.
// The samples must be in µV.
type Turns struct {
	Names     []string `json:"names"`
	Threshold float64  `json:"threshold"` // µV
	// Log takes the natural logarithm of the amplitude, the interval, and 1 + the rate.
	Log bool `json:"log"`
}

// segments holds the turns of the latest signal, and the segments between them.
type segments struct {
	turns                    []profile.Turn
	logHeights, logDurations []float64 // of µV and ms
	rate, height, short      float64
}

func (t *Turns) plan(signal WindowSignal) (windowPlan, error) {
	var s segments
	size := magnitude{log: t.Log}
	offered := map[string]measured{
		"rate":      size.frequency("rate", func() float64 { return s.rate }),
		"amplitude": size.sized("amplitude", "µV", func() float64 { return s.height }),
		"interval": size.sized("interval", "ms", func() float64 {
			return math.Exp(stat.Mean(s.logDurations, nil))
		}),
		"amplitude_spread": {Feature{Name: "amplitude_spread"}, func() float64 { return deviation(s.logHeights) }},
		"interval_spread":  {Feature{Name: "interval_spread"}, func() float64 { return deviation(s.logDurations) }},
		"short":            {Feature{Name: "short"}, func() float64 { return s.short }},
	}
	chosen, err := choose(t.Names, offered)
	if err := cmp.Or(err, settings.Within("threshold", t.Threshold, 0.1, 1e5)); err != nil {
		return windowPlan{}, err
	}
	return needlePlan(signal, fmt.Sprintf("turns%g.", t.Threshold), chosen, 3, func(x []float64) error {
		s.find(x, t.Threshold, signal.Rate)
		return nil
	}), nil
}

func (s *segments) find(x []float64, threshold, rate float64) {
	s.turns = profile.Turns(s.turns, x, threshold)
	s.rate = float64(len(s.turns)) * rate / float64(len(x))
	s.logHeights, s.logDurations, s.height, s.short = s.logHeights[:0], s.logDurations[:0], 0, 0
	count := float64(max(len(s.turns)-1, 1))
	add := func(height, milliseconds float64) {
		s.logHeights = append(s.logHeights, math.Log(height))
		s.logDurations = append(s.logDurations, math.Log(milliseconds))
		s.height += height / count
		if milliseconds < 1 {
			s.short += 1 / count
		}
	}
	for i := 1; i < len(s.turns); i++ {
		from, to := s.turns[i-1].Index, s.turns[i].Index
		add(math.Abs(x[to]-x[from]), 1000*float64(to-from)/rate)
	}
	if len(s.turns) < 2 {
		add(threshold, 1000)
	}
}
