package parallel

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"testing"
)

func TestMapKeepsOrder(t *testing.T) {
	for _, n := range []int{0, 1, 5, 300} {
		for _, workers := range []int{0, 1, 3, 16} {
			squares, err := Map(t.Context(), n, workers, func(i int) (int, error) { return i * i, nil })
			if err != nil || len(squares) != n {
				t.Fatalf("%d items on %d workers: %d results, error %v", n, workers, len(squares), err)
			}
			for i, square := range squares {
				if square != i*i {
					t.Fatalf("%d workers: result %d is %d", workers, i, square)
				}
			}
		}
	}
}

func TestTheEarliestErrorWins(t *testing.T) {
	_, err := Map(t.Context(), 100, 8, func(i int) (int, error) {
		if i >= 7 {
			return 0, fmt.Errorf("item %d", i)
		}
		return i, nil
	})
	if err == nil || err.Error() != "item 7" {
		t.Errorf("got %v, want the error of item 7", err)
	}
}

func TestCancellingStopsWorkThatRunsOnlyALittleAhead(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var started atomic.Int64
	const workers = 3
	err := Ordered(ctx, 1000, workers,
		func() func(int) (int64, error) {
			return func(int) (int64, error) { return started.Add(1), nil }
		},
		func(int, int64) error { cancel(); return nil })
	if !errors.Is(err, context.Canceled) || started.Load() > 2*workers {
		t.Errorf("got %v after %d items", err, started.Load())
	}
}
