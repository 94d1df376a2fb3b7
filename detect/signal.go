package detect

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/electrode"
)

const (
	lowestRate  = 50 // Hz
	filterOrder = 3
)

var usualBand = dsp.Band{Low: 20, High: 500}

// A signal is a channel made ready for any method.
type signal struct {
	rate      float64
	start     float64   // s
	stretches []span    // of the channel
	x         []float64 // the stretches, filtered and set end to end, in units of scale
	scale     float64
	step      float64 // the channel's resolution, in its own unit
	mains     float64

	notes, warnings []string
}

// prepare filters a channel, in place.
func prepare(channel electrode.Channel, options Options) (*signal, error) {
	s := &signal{rate: channel.Rate, start: options.Start}
	if !(s.rate > 0 && s.rate <= 1e9) {
		return nil, errors.New("its sampling rate is not known\ngive the rate")
	} else if s.rate < lowestRate {
		return nil, unfitError{fmt.Errorf("it is sampled at %g Hz, and finding bursts needs at least %d Hz\n"+
			"leave the channel out, or check the rate", s.rate, lowestRate)}
	}
	filter, err := s.design(options)
	if err != nil {
		return nil, err
	}
	if err := s.findStretches(channel.Samples); err != nil {
		return nil, err
	}
	s.gather(channel.Samples)
	if err := s.removeHum(options); err != nil {
		return nil, err
	}
	// A causal filter spreads none of a strong burst into the rest before it, and onsets matter most.
	stream := filter.NewStream()
	for _, x := range s.parts {
		floats.AddConst(-floats.Sum(x)/float64(len(x)), x)
		stream.Settle(x[0])
		stream.Process(x, x)
	}
	return s, nil
}

func (s *signal) design(options Options) (dsp.Filter, error) {
	band := options.Band
	if options.KeepBand {
		return nil, nil
	} else if band == (dsp.Band{}) {
		band = usualBand.Fit(s.rate)
		if band.High < usualBand.High {
			band.High = 0 // there is next to nothing above it to remove
		}
		if band.Low < usualBand.Low {
			s.notes = append(s.notes,
				fmt.Sprintf("the band is %v in place of %v, to suit its rate of %g Hz", band, usualBand, s.rate))
		}
	}
	return dsp.Butterworth(filterOrder, band, s.rate)
}

// time returns that of a sample of the channel, in seconds.
func (s *signal) time(sample int) float64 { return (s.start*s.rate + float64(sample)) / s.rate }

// parts yields each stretch, with its samples in s.x.
func (s *signal) parts(yield func(span, []float64) bool) {
	x := s.x
	for _, stretch := range s.stretches {
		if !yield(stretch, x[:stretch.size()]) {
			return
		}
		x = x[stretch.size():]
	}
}

// gather moves the stretches to the front, as s.x, at a scale at which no square overflows
// or vanishes. A straight line stands in for the few missing samples in them.
func (s *signal) gather(samples []float64) {
	s.x, s.scale = samples[:total(s.stretches)], 1e-300
	for _, v := range samples {
		if math.Abs(v) > s.scale && !missing(v) {
			s.scale = math.Abs(v)
		}
	}
	for stretch, x := range s.parts {
		copy(x, samples[stretch.from:stretch.to])
		floats.Scale(1/s.scale, x)
		for _, gap := range spansWhere(x, missing) {
			before, after := gap.from-1, gap.to
			if before < 0 {
				before = after
			} else if after == len(x) {
				after = before
			}
			for i := gap.from; i < gap.to; i++ {
				x[i] = x[before] + (x[after]-x[before])*float64(i-before)/float64(gap.size()+1)
			}
		}
	}
}

func (s *signal) removeHum(options Options) error {
	if options.KeepHum {
		return nil
	}
	var longest []float64
	for _, x := range s.parts {
		if len(x) > len(longest) {
			longest = x
		}
	}
	// The true frequency is a little off the nominal one, so the measured one serves better.
	found, _ := dsp.FindMains(longest, s.rate)
	s.mains = options.Mains
	if s.mains == 0 && found < s.rate/2 || math.Abs(found-s.mains) < 1 {
		s.mains = found
	}
	for _, x := range s.parts {
		if s.mains == 0 {
			break
		}
		if _, err := dsp.RemoveHum(x, x, s.mains, s.rate); err != nil {
			return err
		}
	}
	return nil
}

// bursts puts spans of s.x back in the channel's time, and applies the minimum durations.
func (s *signal) bursts(spans []span, options Options) []Burst {
	bursts := []Burst{}
	offset := 0 // of the stretch in s.x
	for stretch, x := range s.parts {
		var inside []span
		for len(spans) > 0 && spans[0].from < offset+len(x) {
			inside = append(inside, span{max(spans[0].from-offset, 0), min(spans[0].to-offset, len(x))})
			if spans[0].to > offset+len(x) {
				break
			}
			spans = spans[1:]
		}
		for _, b := range dropShorter(join(inside, atLeast(options.MinGap, s.rate)),
			atLeast(options.MinBurst, s.rate)) {
			bursts = append(bursts, Burst{
				Start: s.time(stretch.from + b.from), End: s.time(stretch.from + b.to),
				RMS: s.scale * math.Sqrt(floats.Dot(x[b.from:b.to], x[b.from:b.to])/float64(b.size())),
				Cut: b.from == 0 || b.to == len(x),
			})
		}
		offset += len(x)
	}
	return bursts
}

// withGaps ends the use of s.x, and returns it in the channel's unit and at its place among n samples.
func (s *signal) withGaps(n int) []float64 {
	floats.Scale(s.scale, s.x)
	if len(s.x) == n {
		return s.x
	}
	whole := slices.Repeat([]float64{math.NaN()}, n)
	for stretch, x := range s.parts {
		copy(whole[stretch.from:], x)
	}
	return whole
}
