package network

import (
	"sync/atomic"
	"time"
)

// A crew runs rounds of short tasks. A round lasts about a millisecond, too little to
// start goroutines for. It ends when its tasks are done, not when every worker has
// turned up, so a worker that the system has set aside holds nobody up.
type crew struct {
	current atomic.Pointer[round]
	// bells wakes each worker. Worker 0 is the caller of run.
	bells []chan struct{}
}

type round struct {
	claimed []atomic.Bool          // for each task
	do      func(worker, task int) // nil dismisses the crew
	done    atomic.Int64
}

// patience is how long a worker polls before it sleeps. It covers the wait between
// rounds, but not for another worker's task, and bounds what polling takes from other programs.
const patience = 15 * time.Microsecond

func newCrew(workers int) *crew {
	c := &crew{bells: make([]chan struct{}, workers)}
	for worker := range c.bells {
		c.bells[worker] = make(chan struct{}, 1)
	}
	for worker := 1; worker < workers; worker++ {
		go func() {
			var last *round
			for {
				c.await(worker, func() bool { return c.current.Load() != last })
				last = c.current.Load()
				if last.do == nil {
					return
				}
				c.work(worker, last)
			}
		}()
	}
	return c
}

// run calls do for each task from 0 up to tasks, and returns when all are done.
func (c *crew) run(tasks int, do func(worker, task int)) {
	r := &round{claimed: make([]atomic.Bool, tasks), do: do}
	c.current.Store(r)
	for worker := 1; worker < len(c.bells); worker++ {
		c.ring(worker)
	}
	c.work(0, r)
	c.await(0, func() bool { return r.done.Load() == int64(tasks) })
}

func (c *crew) dismiss() { c.run(0, nil) }

// work starts each worker at its own place among the tasks. It then does
// much the same ones in each round, whose data its core's cache still holds.
func (c *crew) work(worker int, r *round) {
	tasks := len(r.claimed)
	for i := range tasks {
		task := (worker*tasks/len(c.bells) + i) % tasks
		if r.claimed[task].Load() || r.claimed[task].Swap(true) {
			continue
		}
		r.do(worker, task)
		if r.done.Add(1) == int64(tasks) && worker != 0 {
			c.ring(0)
		}
	}
}

func (c *crew) ring(worker int) {
	select {
	case c.bells[worker] <- struct{}{}:
	default: // it has been rung already
	}
}

func (c *crew) await(worker int, ready func() bool) {
	if ready() {
		return
	}
	for start := time.Now(); !ready(); {
		if time.Since(start) > patience {
			<-c.bells[worker]
		}
	}
}
