package estimator

import (
	"fmt"
	"math"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/advice"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// A Cause is the likely reason why a scan is out of range.
type Cause string

// The causes.
const (
	WrongUnit    Cause = "wrong_unit"    // the values are not in µV
	Clipped      Cause = "clipped"       // the amplifier saturated
	NoiseOnly    Cause = "noise_only"    // no potential stands out
	Inverted     Cause = "inverted"      // the scan's negative is far more like a motor unit's
	KnownOutside Cause = "known_outside" // a known value lies outside its range in training
	Noisier      Cause = "noisier"       // than the scans of training
	TimeOrigin   Cause = "time_origin"   // the potential comes too early or too late
	LargerUnit   Cause = "larger_unit"   // than those of training
	Unusual      Cause = "unusual"       // none of the others

	SmallerUnit       Cause = "smaller_unit"       // than those of training
	OutsideRanges     Cause = "outside_ranges"     // its place, velocity or end plates lie outside those of training
	OutsideConditions Cause = "outside_conditions" // as do its gain, band, jitter or tissue
)

// diagnose returns the first cause that fits, and words it; or none for an ordinary scan.
func (e *Estimator) diagnose(x examination) (Cause, string) {
	for _, check := range []struct {
		cause   Cause
		explain func(examination) string
	}{
		{WrongUnit, e.wrongUnit}, {Clipped, clipped}, {NoiseOnly, noiseOnly}, {KnownOutside, e.knownOutside},
		{TimeOrigin, e.timeOrigin}, {x.stranger.Cause, e.guarded}, {Inverted, inverted}, {Noisier, e.noisier},
		{LargerUnit, e.largerUnit}, {Unusual, e.unusual},
	} {
		if explanation := check.explain(x); explanation != "" {
			return check.cause, explanation
		}
	}
	return "", ""
}

func (e *Estimator) novel(x examination) bool { return !(x.distance <= e.novelty.limit) }

// guarded gives the guard's word, unless the scan is noisier than any that the guard has seen.
func (e *Estimator) guarded(x examination) string {
	if e.noisier(x) != "" {
		return ""
	}
	return x.stranger.Explanation
}

func (e *Estimator) wrongUnit(x examination) string {
	peak, peaks, noise := x.peak, e.header.Peaks, e.header.Conditions.Noise()
	steady := e.header.Conditions.Spread(scene.Background).High == 0 // other units pass for noise
	tooLarge := peak > 10*peaks.High ||
		steady && noise.High > 0 && x.profile.Noise > 10*noise.High && peak > peaks.High/10
	tooSmall := peak > 0 && peak < peaks.Low/2 && x.profile.Noise < max(noise.Low, peaks.Low)/10
	if !tooLarge && !tooSmall {
		return ""
	}
	return fmt.Sprintf(
		"the scan's peak is %.3g µV, and those of training were %.3g to %.5g µV, so its unit is probably wrong\n%v",
		peak, peaks.Low, math.Ceil(peaks.High), advice.CheckUnit)
}

func clipped(x examination) string {
	for _, sign := range []float32{1, -1} {
		// The counts of a converter's levels fall toward the extreme, unless it is a rail.
		if level, count, next := extreme(x.scan, sign); level > 0 && count >= 5 && count > 4*next {
			return fmt.Sprintf("%d samples lie at exactly %g µV, so the scan is probably clipped\n"+
				"record it again with less gain", count, sign*level)
		}
	}
	return ""
}

// extreme returns the largest of sign·value, how many samples have it, and how many have the next largest.
func extreme(scan *electrode.Scan, sign float32) (level float32, count, nextCount int) {
	level = float32(math.Inf(-1))
	next := level
	for sample := range scan.Grid().Samples {
		for _, value := range scan.Row(sample) {
			value *= sign
			switch {
			case value < next:
			case value > level:
				level, count, next, nextCount = value, 1, level, count
			case value == level:
				count++
			case value > next:
				next, nextCount = value, 1
			default:
				nextCount++
			}
		}
	}
	if nextCount == 0 { // a flat scan
		return 0, 0, 0
	}
	return level, count, nextCount
}

// noiseOnly looks for a potential in the means of neighbouring positions, where
// it stands out of the noise far better than in any one trace.
func noiseOnly(x examination) string {
	const neighbours, deviations = 16, 5.5
	grid := x.scan.Grid()
	width := min(neighbours, grid.Positions)
	limit := deviations * x.profile.Noise * math.Sqrt(float64(width))
	if len(x.profile.Trajectories) > 0 {
		return ""
	}
	for first := 0; first+width <= grid.Positions; first += max(width/2, 1) {
		sums := make([]float64, grid.Samples)
		var mean float64
		for sample := range sums {
			for _, value := range x.scan.Row(sample)[first:][:width] {
				sums[sample] += float64(value)
			}
			mean += sums[sample] / float64(len(sums))
		}
		for _, sum := range sums {
			if math.Abs(sum-mean) > max(limit, math.Abs(mean)*1e-6) {
				return ""
			}
		}
	}
	return fmt.Sprintf("no potential stands out from the scan's %.2g µV of noise, so it probably holds noise only\n"+
		"check the channel and the trigger", x.profile.Noise)
}

func inverted(x examination) string {
	const margin = 1.15
	if x.distance < margin*x.invertedDistance {
		return ""
	}
	return "the scan is far more like a motor unit's with its sign reversed, so its polarity is probably inverted\n" +
		advice.Invert.String()
}

func (e *Estimator) knownOutside(x examination) string {
	for _, q := range e.header.Known {
		slack := (q.Range.High-q.Range.Low)/50 + 1e-6*math.Abs(q.Range.High)
		if value := x.known[q.Name]; value < q.Range.Low-slack || value > q.Range.High+slack {
			return fmt.Sprintf("the known %s is %g, and was %.3g to %.3g in training\n%v",
				q.Name, value, q.Range.Low, q.Range.High, advice.TrainWithRange)
		}
	}
	return ""
}

func (e *Estimator) noisier(x examination) string {
	c := e.header.Conditions
	// Even without noise, the curvature of the potential passes for a little.
	noise, most := x.profile.Noise, max(c.Noise().High, x.peak/1000)
	if c.Spread(scene.Background).High > 0 && !e.novel(x) { // other units pass for noise
		return ""
	}
	if noise <= 1.1*most || !e.novel(x) && noise <= 1.5*most {
		return ""
	}
	return fmt.Sprintf("the scan has %.3g µV of noise, and those of training had %s µV\n%v",
		x.profile.Noise, c.noiseText(), advice.TrainWithNoise)
}

func (e *Estimator) timeOrigin(x examination) string {
	c := e.header.Conditions
	// The travel of the fastest and of the slowest likely fibre from its end plate to the needle,
	// and the potential's own length.
	z0, v0, reach := c.Ranges[model.Z0], c.Ranges[model.V0], c.Ranges[model.DZ].High/2
	nearest := max(z0.Low-reach-c.Setup.Z, c.Setup.Z-z0.High-reach, 0)
	farthest := max(c.Setup.Z-z0.Low, z0.High-c.Setup.Z) + reach
	expected := model.Range{
		Low:  nearest / (1.25 * v0.High),
		High: farthest/max(0.75*v0.Low, model.MinVelocity) + 10*c.Spread(scene.Tau).High,
	}
	grid, spike := c.Setup.Grid, x.profile.Highest
	// In a window that may miss the main spike, a lesser wave can be the highest.
	certain := spike.Amplitude > 10*x.profile.Noise &&
		grid.Start <= expected.Low && expected.High <= grid.Time(grid.Samples-1)
	if c.Trigger || expected.Contains(spike.Time) || !certain && !e.novel(x) {
		return ""
	}
	return fmt.Sprintf(
		"the main spike comes at %.3g ms, where %.2g to %.2g ms is expected after the end plates fire\n%v",
		spike.Time, expected.Low, expected.High, advice.TrainForTrigger)
}

func (e *Estimator) largerUnit(x examination) string {
	// How far the network, before it is held to the ranges, puts the unit's size past their tops.
	past := math.Inf(-1)
	for target, q := range e.header.Targets {
		if c := e.intervals[target][0]; q.Name == model.N0.String() || q.Name == model.R0.String() {
			past = max(past, (c.value(x.guesses[target].value, q)-q.Range.High)/(q.Range.High-q.Range.Low))
		}
	}
	peak, most := x.peak, e.header.Peaks.High
	if past > 0.1 || peak > 1.5*most || e.novel(x) && (past > -0.05 || peak > most) {
		return "the unit seems to have more fibres, or a wider territory, than any in training\n" +
			advice.WidenRanges.String()
	}
	return ""
}

func (e *Estimator) unusual(x examination) string {
	if !e.novel(x) {
		return ""
	}
	return "the scan is unlike those of training\n" + advice.CheckRig.String()
}

// atEdge warns of a unit whose size is estimated at an end of its range, where a scan may well be of one past it.
// Under ideal conditions the scan's own size shows such a unit, and it is flagged.
func (e *Estimator) atEdge(estimates map[string]Estimate) (warnings []string) {
	const margin = 0.1 // of the range
	if c := e.header.Conditions; c.Spreads.Ideal() && !c.Clinical {
		return nil
	}
	for _, q := range e.header.Targets {
		value, ends := estimates[q.Name].Value, q.Range
		share := (value - ends.Low) / (ends.High - ends.Low)
		if q.Logarithmic {
			share = math.Log(value/ends.Low) / math.Log(ends.High/ends.Low)
		}
		side := "top"
		switch {
		case q.Name != model.N0.String() && q.Name != model.R0.String():
			continue
		case share < margin && e.header.Conditions.Clinical:
			side = "bottom"
		case share <= 1-margin:
			continue
		}
		warnings = append(warnings, fmt.Sprintf(
			"%s is estimated at the %s of its range in training, and its interval cannot rule out values past that\n"+
				"to be sure, train with a wider range", q.Name, side))
	}
	return warnings
}
