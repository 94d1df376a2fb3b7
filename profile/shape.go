package profile

import "math"

// A characteristic point must stand out by these multiples of the scan's noise,
// which are each 6.5 σ of the smoothed curve; and by these shares of the curve's
// largest value, which cover the error of refining a turn between samples.
const (
	amplitudeSigmas, amplitudeShare = 4, 0.02
	slopeSigmas, slopeShare         = 2.6, 0.1
)

// shapeFinder finds the characteristic points of trajectories.
type shapeFinder struct {
	even          []Point // the trajectory, with skipped positions filled in
	smooth, slope []float64
	turns         []Turn
}

func (s *shapeFinder) describe(t *Trajectory, noise, step float64) {
	s.even = append(s.even[:0], t.Points[0])
	for i, point := range t.Points[1:] {
		steps := int((point.Position-t.Points[i].Position)/step + 0.5)
		for skipped := 1; skipped < steps; skipped++ {
			s.even = append(s.even, between(t.Points[i], point, float64(skipped)/float64(steps)))
		}
		s.even = append(s.even, point)
	}

	last := len(s.even) - 1
	s.smooth, s.slope = s.smooth[:0], s.slope[:0]
	for i, point := range s.even {
		s.smooth = append(s.smooth,
			(s.even[max(i-1, 0)].Amplitude+2*point.Amplitude+s.even[min(i+1, last)].Amplitude)/4)
	}
	// The slope, per position, leaves out the ends, which smoothing flattens.
	const margin = 2
	for i := margin; i <= last-margin; i++ {
		s.slope = append(s.slope, (s.smooth[i+1]-s.smooth[i-1])/2)
	}
	t.Maxima, t.Minima = s.extremes(t.Maxima, t.Minima, s.smooth, 0, amplitudeSigmas*noise, amplitudeShare)
	t.SlopeMaxima, t.SlopeMinima = s.extremes(t.SlopeMaxima,
		t.SlopeMinima, s.slope, margin, slopeSigmas*noise, slopeShare)
}

// extremes returns the points at the turns of a curve that starts at the given point.
func (s *shapeFinder) extremes(
	maxima, minima []Point, curve []float64, start int, least, share float64,
) (_, _ []Point) {
	var largest float64
	for _, value := range curve {
		if math.Abs(value) > largest {
			largest = math.Abs(value)
		}
	}
	maxima, minima = emptied(maxima), emptied(minima)
	s.turns = Turns(s.turns, curve, max(least, share*largest))
	for _, turn := range s.turns {
		i := turn.Index
		offset, _ := vertex(curve[i-1], curve[i], curve[i+1])
		toward := i + int(math.Copysign(1, offset))
		point := between(s.even[start+i], s.even[start+toward], math.Abs(offset))
		if turn.Sign > 0 {
			maxima = append(maxima, point)
		} else {
			minima = append(minima, point)
		}
	}
	return maxima, minima
}

// emptied returns a list with no points that is not nil, so that JSON shows [].
func emptied(points []Point) []Point {
	if points == nil {
		return []Point{}
	}
	return points[:0]
}

// between returns the point a share of the way from a to b.
func between(a, b Point, share float64) Point {
	return Point{
		a.Position + share*(b.Position-a.Position),
		a.Time + share*(b.Time-a.Time),
		a.Amplitude + share*(b.Amplitude-a.Amplitude),
	}
}
