package dsp

import "fmt"

// A ShortError reports a signal with too few samples for an operation.
type ShortError struct {
	Operation  string
	Have, Need int // samples
}

func (e *ShortError) Error() string {
	return fmt.Sprintf("the signal has %d samples, and %s needs at least %d", e.Have, e.Operation, e.Need)
}

// resize returns a slice of length n, in the storage of s if that is large enough.
func resize[T float64 | complex128](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}
