package potentials

import (
	"context"
	"math"
	"slices"
)

const (
	mostTrains  = 32
	roughStarts = 4
	finalStarts = 12
)

// A search holds a decomposition while it is being improved.
type search struct {
	wide      trace   // the recording at workRate
	top       float64 // the highest frequency that is used, Hz
	sharpener sharpener
	sharp     trace   // the recording through the sharpener
	residual  trace   // that, less every discharge of every train
	noise     float64 // the residual's typical power
	trains    []*train
	passes    int // of the window, which starts elsewhere in each
}

func newSearch(wide trace, top float64) *search {
	s := &search{wide: wide, top: top, residual: wide}
	s.sharpen()
	return s
}

// A patience says how long a search goes on, and which trains it gives up.
type patience struct {
	rounds, idle int     // the most in all, and in a row that bring nothing
	rare         float64 // Hz; an irregular train that is more frequent may be a mixture of units
	patch        float64 // one whose energy is under so many times its misfit may only patch jitter
}

var (
	brisk    = patience{rounds: 7, idle: 2, rare: 6, patch: math.Inf(1)}
	thorough = patience{rounds: 8, idle: 4, rare: 1, patch: 3}
)

// run alternates between finding shapes, placing them, and revising them by how they fire.
// Each round uncovers units that the larger ones hid.
func (s *search) run(ctx context.Context, p patience) error {
	best, idle := 0, 0
	for round := 0; round < p.rounds && idle < p.idle; round++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		unsure := slices.ContainsFunc(s.trains, func(t *train) bool { return !s.sure(t) })
		if added := s.discover(); added == 0 && !unsure {
			break
		}
		s.improve(0)
		s.split()
		s.improve(roughStarts)
		s.drop(func(t *train) bool { return s.hopeless(t, p) })
		s.sharpen()
		idle++
		if progress := s.progress(); progress > best+best/50 {
			best, idle = progress, 0
		}
	}
	for range 2 {
		s.improve(finalStarts)
	}
	s.purify()
	return ctx.Err()
}

// hopeless picks out irregular trains that are rare, or that only patch the jitter of larger potentials.
func (s *search) hopeless(t *train, p patience) bool {
	rare := float64(len(t.discharges))*workRate < p.rare*float64(s.residual.len())
	patches := s.jitters(t) && energy(t.template) < p.patch*t.misfit
	return t.rhythm().regular < 0.5 && (rare || patches)
}

// jitters reports whether a train's discharges leave clearly more than noise behind.
func (s *search) jitters(t *train) bool { return t.misfit > 1.45*2*coreReach*s.noise }

// improve places all trains anew, with so many fresh starts for each overlap, and revises them.
func (s *search) improve(starts int) {
	s.resolve(starts)
	s.drop(func(t *train) bool { return len(t.discharges) < fewestDischarges/2 })
	for _, t := range s.trains {
		s.refit(t)
		s.centre(t)
	}
	s.noise = typicalPower(s.residual)
	s.merge()
	s.prune()
}

// sharpen filters the recording anew, to whiten the present residual, and fits the templates to it.
func (s *search) sharpen() {
	s.sharpener = s.sharpener.whitening(s.residual, s.top)
	s.sharp = s.sharpener.apply(s.wide)
	s.residual = s.sharp.clone()
	for _, t := range s.trains {
		t.template, t.local = nil, nil
		for i := range t.discharges {
			t.discharges[i].wave = nil
		}
	}
	for range 2 {
		for _, t := range s.trains {
			s.refit(t)
		}
	}
	s.noise = typicalPower(s.residual)
}

// progress counts the regular intervals of the trains that are sure.
func (s *search) progress() (intervals int) {
	for _, t := range s.trains {
		if s.sure(t) {
			intervals += int(t.rhythm().regular * float64(len(t.discharges)))
		}
	}
	return intervals
}
