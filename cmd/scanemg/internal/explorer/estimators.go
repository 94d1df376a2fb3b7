package explorer

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/profile"
)

// maxKinds is how many kinds of scan have their estimator in memory, or wait for one.
const maxKinds = 8

// estimators finds the estimator for each kind of scan, and trains those that are missing, one at a time.
type estimators struct {
	options Options
	ctx     context.Context
	stop    context.CancelFunc
	turn    lane
	running sync.WaitGroup

	mu       sync.Mutex
	entries  []*entry // the oldest first
	progress progress
}

// A kind is what decides a scan's estimator.
type kind struct {
	simulation experiments.Simulation
	noise      float64 // of a user's scan, µV; the slider stays within what the usual estimator knows
}

// An entry is pending until it has an estimator or an error.
type entry struct {
	kind      kind
	estimator *estimator.Estimator
	err       error
}

func (e *entry) done() bool { return e.estimator != nil || e.err != nil }

type progress struct {
	Stage string `json:"stage"`
	Done  int    `json:"done"`
	Total int    `json:"total"`
	// Pending counts the estimators that are being trained or wait for their turn.
	Pending int `json:"pending"`
}

func newEstimators(options Options) *estimators {
	ctx, stop := context.WithCancel(context.Background())
	return &estimators{options: options, ctx: ctx, stop: stop, turn: newLane()}
}

func (s *estimators) close() {
	s.mu.Lock()
	s.stop() // under the lock, so that no training starts after it
	s.mu.Unlock()
	s.running.Wait()
}

func (s *estimators) status() progress {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.progress
}

// of returns the estimator for a scan. While that is being trained it returns neither one nor an error.
func (s *estimators) of(shown subject) (*estimator.Estimator, error) {
	if s.options.Model != nil {
		return s.options.Model, nil
	}
	scan, isUsers := shown.file.Scan, shown.state == nil
	job := experiments.RealisticJobFor(scan, shown.file.Notes.Trigger)
	job.Training, job.Units = s.options.Training, cmp.Or(s.options.Units, job.Units)
	job.Training.Progress = s.report
	wanted := kind{simulation: job.Simulation}
	if isUsers {
		wanted.noise = profile.Noise(scan)
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	index := slices.IndexFunc(s.entries, func(e *entry) bool { return e.kind == wanted })
	if index >= 0 {
		return s.entries[index].estimator, s.entries[index].err
	}
	if err := cmp.Or(s.ctx.Err(), job.Validate(), s.makeRoom()); err != nil {
		return nil, err
	}
	cache := experiments.Cache{Warn: s.options.Warn}
	added := &entry{kind: wanted, estimator: cache.Find(scan, job, isUsers)}
	s.entries = append(s.entries, added)
	if !added.done() {
		s.progress.Pending++
		s.running.Go(func() {
			s.train(added, func() (*estimator.Estimator, error) { return cache.Estimator(s.ctx, scan, job, isUsers) })
		})
	}
	return added.estimator, nil
}

func (s *estimators) makeRoom() error {
	if len(s.entries) < maxKinds {
		return nil
	}
	oldest := slices.IndexFunc(s.entries, (*entry).done)
	if oldest < 0 {
		return errors.New("too many kinds of scan wait for their estimators\ntry again when one is trained")
	}
	s.entries = slices.Delete(s.entries, oldest, oldest+1)
	return nil
}

// train fills an entry when its turn comes.
func (s *estimators) train(pending *entry, obtain func() (*estimator.Estimator, error)) {
	if s.turn.enter(s.ctx) != nil {
		return
	}
	defer s.turn.leave()
	trained, err := obtain()

	s.mu.Lock()
	defer s.mu.Unlock()
	pending.estimator, pending.err = trained, err
	s.progress = progress{Pending: s.progress.Pending - 1}
}

func (s *estimators) report(stage string, done, total int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.progress = progress{stage, done, total, s.progress.Pending}
}
