//go:build !linux

package input

import "math"

func addressSpace() int64 { return math.MaxInt64 }
