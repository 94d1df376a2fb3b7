// Package parallel spreads numbered items over cores, in ways that give the
// same result for any number of workers.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers returns how many workers a request stands for: one for each usable
// core when it is zero or less.
func Workers(requested int) int {
	if requested > 0 {
		return requested
	}
	return runtime.GOMAXPROCS(0)
}

// Ordered computes items 0 to n-1 on several workers, and passes each result to
// emit, in order and on the calling goroutine.
//
// newWorker is called once for each worker, so that the function it returns can
// own scratch space. At most two results for each worker wait to be emitted,
// so memory does not grow with n. The error returned is that of the first item
// that failed, or the context's.
func Ordered[T any](
	ctx context.Context, n, workers int, newWorker func() func(item int) (T, error),
	emit func(item int, result T) error,
) error {
	type outcome struct {
		result T
		err    error
	}
	workers = min(Workers(workers), n)
	slots := make([]chan outcome, 2*workers)
	for i := range slots {
		slots[i] = make(chan outcome, 1)
	}

	var running sync.WaitGroup
	var stopped atomic.Bool
	items := make(chan int, len(slots))
	defer func() {
		stopped.Store(true)
		close(items)
		running.Wait()
	}()
	for range workers {
		compute := newWorker()
		running.Go(func() {
			for item := range items {
				if stopped.Load() {
					return
				}
				result, err := compute(item)
				slots[item%len(slots)] <- outcome{result, err}
			}
		})
	}

	queued := 0
	for item := range n {
		if err := ctx.Err(); err != nil {
			return err
		}
		for ; queued < min(n, item+len(slots)); queued++ {
			items <- queued
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case done := <-slots[item%len(slots)]:
			if done.err != nil {
				return done.err
			}
			if err := emit(item, done.result); err != nil {
				return err
			}
		}
	}
	return nil
}

// Map is Ordered for work that needs no scratch space and whose results are all kept.
func Map[T any](ctx context.Context, n, workers int, compute func(item int) (T, error)) ([]T, error) {
	results := make([]T, n)
	err := Ordered(ctx, n, workers,
		func() func(int) (T, error) { return compute },
		func(item int, result T) error { results[item] = result; return nil })
	if err != nil {
		return nil, err
	}
	return results, nil
}
