package classify

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/electrode"
)

// bridgedSeconds is the longest run of missing samples that is filled in with a straight line. One sample always is.
const bridgedSeconds = 0.002

// A stretch is a part of a recording, in seconds from its start.
type stretch struct{ from, to float64 }

// holes describes the missing samples of a channel.
type holes struct {
	missing int
	first   float64   // s
	gaps    []stretch // the runs that are too long to bridge, in order
}

func holesOf(c electrode.Channel) (h holes) {
	for _, r := range missingRuns(c.Samples) {
		gap := stretch{float64(r.start) / c.Rate, float64(r.start+r.length) / c.Rate}
		if h.missing == 0 {
			h.first = gap.from
		}
		h.missing += r.length
		if float64(r.length) > max(1, bridgedSeconds*c.Rate) {
			h.gaps = append(h.gaps, gap)
		}
	}
	return h
}

func missingRuns(x []float64) (runs []run) {
	for i, value := range x {
		if !math.IsNaN(value) {
			continue
		}
		if i == 0 || !math.IsNaN(x[i-1]) {
			runs = append(runs, run{start: i})
		}
		runs[len(runs)-1].length++
	}
	return runs
}

// warning says what is done about the holes of a channel of so many samples.
func (h holes) warning(channel string, samples int) string {
	done := "they are filled in from their neighbours"
	if len(h.gaps) > 0 {
		done = fmt.Sprintf("the features come from the stretches around its %s", count(len(h.gaps), "gap"))
	}
	return fmt.Sprintf("channel %s is missing %d of its %d samples, the first at %.4g s: %s",
		channel, h.missing, samples, h.first, done)
}

// between returns the stretches of a recording that lie between the gaps of all its channels.
func between(gaps []stretch, seconds float64) (clear []stretch) {
	slices.SortFunc(gaps, func(a, b stretch) int { return cmp.Compare(a.from, b.from) })
	from := 0.0
	for _, gap := range append(gaps, stretch{seconds, seconds}) {
		if to := min(gap.from, seconds); to > from {
			clear = append(clear, stretch{from, to})
		}
		from = max(from, gap.to)
	}
	return clear
}

// bounds returns the samples of a stretch, at a rate: those from first up to end.
func (s stretch) bounds(rate float64) (first, end int) {
	const rounding = 1e-6
	first = int(math.Ceil(s.from*rate - rounding))
	return first, max(first, int(s.to*rate+rounding))
}

// usable returns the stretches without a gap that are long enough for the recipe.
func (x *extractor) usable(channels []channelOutline) []stretch {
	var gaps []stretch
	seconds := math.Inf(1)
	for _, c := range channels {
		gaps, seconds = append(gaps, c.holes.gaps...), min(seconds, float64(c.samples)/c.rate)
	}
	needed, _ := x.shortest()
	return slices.DeleteFunc(between(gaps, seconds), func(s stretch) bool {
		return slices.ContainsFunc(channels, func(c channelOutline) bool {
			first, end := s.bounds(c.rate)
			return x.samplesOf(end-first, c.rate) < needed
		})
	})
}

// A piece is a stretch of a recording in which no sample is missing.
type piece struct {
	start    float64 // s
	channels []electrode.Channel
}

// pieces cuts a recording at its gaps, and bridges its shorter holes. One that is complete is one piece.
func (x *extractor) pieces(channels []electrode.Channel) (pieces []piece) {
	outlines, missing := make([]channelOutline, len(channels)), 0
	for i, c := range channels {
		outlines[i] = channelOutline{rate: c.Rate, samples: len(c.Samples), holes: holesOf(c)}
		missing += outlines[i].holes.missing
	}
	if missing == 0 {
		return []piece{{channels: channels}}
	}
	for _, s := range x.usable(outlines) {
		p := piece{start: s.from}
		for _, c := range channels {
			first, end := s.bounds(c.Rate)
			c.Samples = bridged(c.Samples[first:min(end, len(c.Samples))])
			p.channels = append(p.channels, c)
		}
		pieces = append(pieces, p)
	}
	return pieces
}

// bridged returns a copy in which a straight line joins the neighbours of each missing run. At an end it is level.
func bridged(x []float64) []float64 {
	x = slices.Clone(x)
	for _, r := range missingRuns(x) {
		var neighbours []float64
		if r.start > 0 {
			neighbours = append(neighbours, x[r.start-1])
		}
		if end := r.start + r.length; end < len(x) {
			neighbours = append(neighbours, x[end])
		}
		if neighbours == nil {
			neighbours = []float64{0}
		}
		before, after := neighbours[0], neighbours[len(neighbours)-1]
		for i := range r.length {
			x[r.start+i] = before + (after-before)*float64(i+1)/float64(r.length+1)
		}
	}
	return x
}

// longestPiece returns the samples of a channel between its two farthest gaps, bridged.
func longestPiece(c electrode.Channel, h holes) []float64 {
	if h.missing == 0 {
		return c.Samples
	}
	var longest []float64
	for _, s := range between(slices.Clone(h.gaps), float64(len(c.Samples))/c.Rate) {
		if first, end := s.bounds(c.Rate); end-first > len(longest) {
			longest = c.Samples[first:min(end, len(c.Samples))]
		}
	}
	return bridged(longest)
}
