package profile

import (
	"math"
	"slices"
)

// A Fraction is a stretch of the corridor with a high main spike. Silent areas,
// or a step in that spike's latency, part it from the next.
type Fraction struct {
	From  float64 `json:"from"` // mm
	To    float64 `json:"to"`   // mm
	Peak  Point   `json:"peak"`
	Delay float64 `json:"delay"` // of its peak after that of the fraction before, ms; 0 for the first
}

// skipSteps is the distance, in steps, below which two stretches join. Like a trajectory, one may skip a position.
const skipSteps = 2.5

func (e *Extractor) findFractions(high float64) {
	e.mainSpikes = slices.Grow(e.mainSpikes[:0], e.grid.Positions)[:e.grid.Positions]
	clear(e.mainSpikes)
	for _, trajectory := range e.profile.Trajectories {
		if trajectory.Sign < 0 {
			continue
		}
		for _, point := range trajectory.Points {
			spike := &e.mainSpikes[int((point.Position-e.grid.First)/e.grid.Step+0.5)]
			if point.Amplitude > spike.Amplitude {
				*spike = point
			}
		}
	}

	adjoins := func(f Fraction, position float64) bool { return position-f.To < skipSteps*e.grid.Step }
	sameLatency := func(a, b Point) bool { return math.Abs(a.Time-b.Time) <= e.settings.LatencyStep }
	pieces := e.profile.Fractions[:0]
	var previous Point
	for _, spike := range e.mainSpikes {
		if spike.Amplitude <= high {
			continue
		}
		piece := Fraction{From: spike.Position, To: spike.Position, Peak: spike}
		if last := len(pieces) - 1; last >= 0 && adjoins(pieces[last], spike.Position) && sameLatency(previous, spike) {
			pieces[last].join(piece)
		} else {
			pieces = append(pieces, piece)
		}
		previous = spike
	}

	// Where two spikes are about as high, the main one flickers between them and leaves short pieces.
	short := func(f Fraction) bool { return !e.longEnough(f.From, f.To) }
	fractions := pieces[:0]
	for _, piece := range pieces {
		last := len(fractions) - 1
		if last >= 0 && adjoins(fractions[last], piece.From) &&
			(short(piece) || short(fractions[last]) || sameLatency(fractions[last].Peak, piece.Peak)) {
			fractions[last].join(piece)
		} else {
			fractions = append(fractions, piece)
		}
	}
	fractions = slices.DeleteFunc(fractions, func(f Fraction) bool { return short(f) || e.isCannulaEffect(f) })
	for i := 1; i < len(fractions); i++ {
		fractions[i].Delay = fractions[i].Peak.Time - fractions[i-1].Peak.Time
	}
	e.profile.Fractions = fractions
}

// join extends f over the piece that follows it.
func (f *Fraction) join(next Fraction) {
	f.To = next.To
	if next.Peak.Amplitude > f.Peak.Amplitude {
		f.Peak = next.Peak
	}
}
