package input

import (
	"math"
	"syscall"
)

// addressSpace returns the bytes that the process may map, which ulimit -v and some clusters limit.
func addressSpace() int64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil {
		return math.MaxInt64
	}
	return int64(min(limit.Cur, math.MaxInt64))
}
