package profile

import (
	"cmp"
	"fmt"
	"math"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
)

// A Point is a place in a scan.
type Point struct {
	Position  float64 `json:"position"`  // mm
	Time      float64 `json:"time"`      // ms
	Amplitude float64 `json:"amplitude"` // µV, negative up
}

// A Trajectory is one ridge or valley.
type Trajectory struct {
	Sign   int     `json:"sign"` // 1 for a ridge, −1 for a valley
	Points []Point `json:"points"`
	// Maxima and Minima are the interior extremes of the amplitude along the corridor.
	Maxima []Point `json:"maxima"`
	Minima []Point `json:"minima"`
	// SlopeMaxima and SlopeMinima are those of its derivative: its inflection points.
	SlopeMaxima []Point `json:"slope_maxima"`
	SlopeMinima []Point `json:"slope_minima"`
}

// An Extent is the part of a scan in which the signal stands out from the noise:
// above both a tenth of the peak and 5 σ. It is all zero if there is none.
type Extent struct {
	FirstPosition float64 `json:"first_position"` // mm
	LastPosition  float64 `json:"last_position"`  // mm
	FirstTime     float64 `json:"first_time"`     // ms
	LastTime      float64 `json:"last_time"`      // ms
}

// A Profile is what Extract finds in a scan.
type Profile struct {
	Noise        float64      `json:"noise"`     // σ, µV
	Threshold    float64      `json:"threshold"` // that the turns passed, µV
	Highest      Point        `json:"highest"`
	Lowest       Point        `json:"lowest"`
	Extent       Extent       `json:"extent"`
	Trajectories []Trajectory `json:"trajectories"` // in the order in which they start along the corridor
	Fractions    []Fraction   `json:"fractions"`
}

// Settings tune the extraction. A field at zero takes its default.
type Settings struct {
	// Threshold is how far a turn must differ from those beside it, in µV.
	// The default is the larger of 5% of the scan's peak and 6 σ.
	Threshold float64
	// Gate is the longest time between linked turns, in ms. The default is 0.2,
	// or one and a half samples if that is more.
	Gate float64
	// MinLength is that of the shortest trajectory or fraction, in mm. The default is 0.25.
	MinLength float64
	// LatencyStep is the jump in the main spike's time that parts two fractions, in ms. The default is 0.5.
	LatencyStep float64
	// Median is the odd number of positions of a median filter that first removes other units. The default is none.
	Median int
	// Smoothed says that the scan has been cleaned, so that what noise is left is alike at neighbouring positions.
	Smoothed bool
}

func (s Settings) withDefaults() Settings {
	s.MinLength, s.LatencyStep = cmp.Or(s.MinLength, 0.25), cmp.Or(s.LatencyStep, 0.5)
	return s
}

// smear returns over how many positions cleaning has spread the noise of one, in a corridor of so many.
func (s Settings) smear(positions int) int {
	if s.Smoothed && s.Median <= 1 {
		return max(min(middleReach, positions/4), 1)
	}
	return max(s.Median, 1)
}

// Validate reports a setting that is negative or not finite.
func (s Settings) Validate() error {
	if s.Median != 0 && (s.Median%2 != 1 || s.Median > maxMedian) {
		return fmt.Errorf("the median filter must span an odd number of positions up to %d, not %d",
			maxMedian, s.Median)
	}
	for _, setting := range []struct {
		name  string
		value float64
	}{{"threshold", s.Threshold}, {"gate", s.Gate}, {"least length", s.MinLength}, {"latency step", s.LatencyStep}} {
		if !(setting.value >= 0) || math.IsInf(setting.value, 0) {
			return fmt.Errorf("the profile's %s must be a positive number, not %g", setting.name, setting.value)
		}
	}
	return nil
}

// Thresholds, as shares of the scan's peak and as multiples of the noise.
const (
	turnShare, turnSigmas     = 0.05, 6
	extentShare, extentSigmas = 0.1, 5
)

// Extract returns a scan's profile.
func Extract(scan *electrode.Scan, settings Settings) Profile {
	return NewExtractor(settings).Extract(scan)
}

// An Extractor finds the profiles of many scans without allocating. Each goroutine needs its own.
type Extractor struct {
	settings Settings

	// The scan at hand.
	grid    electrode.Grid
	values  simd.Matrix
	profile Profile

	extremes    simd.Extremes
	first, last []float32 // for each position
	noise       noiseMeter
	turns       turnFinder
	tracker     tracker
	shape       shapeFinder
	mainSpikes  []Point
}

// NewExtractor returns an extractor with the given settings.
func NewExtractor(settings Settings) *Extractor {
	empty := Profile{Trajectories: []Trajectory{}, Fractions: []Fraction{}}
	return &Extractor{settings: settings.withDefaults(), profile: empty}
}

// Extract returns a scan's profile, which is valid until the next call.
func (e *Extractor) Extract(scan *electrode.Scan) Profile {
	if e.settings.Median > 1 {
		scan = Median(scan, e.settings.Median)
	}
	return e.extractFiltered(scan)
}

// extractFiltered takes a scan that has been through the settings' median, if they have one.
func (e *Extractor) extractFiltered(scan *electrode.Scan) Profile {
	e.grid, e.values = scan.Grid(), matrixOf(scan)
	if cols := e.values.Cols; len(e.first) != cols {
		e.extremes, e.first, e.last = simd.NewExtremes(cols), simd.Floats(cols), simd.Floats(cols)
	}
	p := &e.profile
	p.Noise = e.noise.measure(scan, e.settings.smear(e.grid.Positions))
	if e.settings.Smoothed {
		// What cleaning leaves of other units is smooth along the corridor. So the thresholds
		// stay those of the noise before cleaning, of which about this share is left in time.
		const left = 0.2
		p.Noise = max(p.Noise, e.noise.measure(scan, e.grid.Positions)/left)
	}
	e.findPeaks()
	peak := max(p.Highest.Amplitude, -p.Lowest.Amplitude)
	p.Threshold = cmp.Or(e.settings.Threshold, max(turnShare*peak, turnSigmas*p.Noise))
	standsOut := max(extentShare*peak, extentSigmas*p.Noise)
	e.findExtent(standsOut)
	e.track(e.findTurns())
	for i := range p.Trajectories {
		e.shape.describe(&p.Trajectories[i], p.Noise, e.grid.Step)
	}
	e.findFractions(standsOut)
	return *p
}

func matrixOf(scan *electrode.Scan) simd.Matrix {
	values, width := scan.Raw()
	return simd.Matrix{Rows: scan.Grid().Samples, Cols: width, Stride: width, Data: values}
}

func (e *Extractor) findPeaks() {
	e.extremes.Find(e.values)
	highest, lowest := 0, 0
	for p := range e.grid.Positions {
		if e.extremes.Min[p] < e.extremes.Min[highest] {
			highest = p
		}
		if e.extremes.Max[p] > e.extremes.Max[lowest] {
			lowest = p
		}
	}
	e.profile.Highest = e.pointAt(int(e.extremes.MinRow[highest]), highest)
	e.profile.Lowest = e.pointAt(int(e.extremes.MaxRow[lowest]), lowest)
}

func (e *Extractor) findExtent(threshold float64) {
	simd.Crossings(e.first, e.last, e.values, float32(threshold))
	extent, found := Extent{}, false
	for p := range e.grid.Positions {
		if e.last[p] < 0 {
			continue
		}
		position, first, last := e.grid.Position(p), e.grid.Time(int(e.first[p])), e.grid.Time(int(e.last[p]))
		if !found {
			extent, found = Extent{position, position, first, last}, true
		}
		extent = Extent{extent.FirstPosition, position, min(extent.FirstTime, first), max(extent.LastTime, last)}
	}
	e.profile.Extent = extent
}

// at returns u at a sample and a position.
func (e *Extractor) at(sample, position int) float64 {
	return 0 - float64(e.values.Data[sample*e.values.Stride+position]) // never −0
}

// pointAt returns an extreme of a trace, refined between the samples.
func (e *Extractor) pointAt(sample, position int) Point {
	refined, amplitude := e.refine(sample, position)
	return Point{e.grid.Position(position), e.grid.Start + refined*e.grid.Interval(), amplitude}
}

// refine returns where between the samples an extreme of a trace lies, and its amplitude.
func (e *Extractor) refine(sample, position int) (refined, amplitude float64) {
	offset, amplitude := 0.0, e.at(sample, position)
	if sample > 0 && sample < e.grid.Samples-1 {
		offset, amplitude = vertex(e.at(sample-1, position), amplitude, e.at(sample+1, position))
	}
	return float64(sample) + offset, amplitude
}

// vertex returns the extreme of the parabola through three values at −1, 0 and 1,
// of which the middle one is the most extreme.
func vertex(before, middle, after float64) (offset, value float64) {
	curvature := before - 2*middle + after
	if curvature == 0 {
		return 0, middle
	}
	offset = (before - after) / (2 * curvature)
	return offset, middle - (before-after)*offset/4
}
