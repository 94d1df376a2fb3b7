package simd

import (
	"fmt"
	"math/bits"
)

//go:generate go run -C gen . sift

// doubleLanes is the number of float64 values in the widest vector.
const doubleLanes = Lanes / 2

// SubtractMean takes (upper[i] + lower[i])/2 from each x[i]. Any length will do.
func SubtractMean(x, upper, lower []float64) {
	upper, lower = upper[:len(x)], lower[:len(x)]
	whole := len(x) / doubleLanes * doubleLanes
	subtractMean(x[:whole], upper, lower)
	subtractMeanGo(x[whole:], upper[whole:], lower[whole:])
}

func subtractMeanGo(x, upper, lower []float64) {
	upper, lower = upper[:len(x)], lower[:len(x)]
	for i := range x {
		x[i] -= (upper[i] + lower[i]) / 2
	}
}

// MarkRises sets bit i%64 of rises[i/64] to whether x[i+1] > x[i], and clears
// the rest of the last word. It reports whether any two neighbours are equal.
// Any length from 1 will do.
func MarkRises(rises []uint64, x []float64) (tied bool) {
	steps := len(x) - 1
	rises = rises[:(steps+63)/64]
	whole := steps / 64
	ties := markRises(rises[:whole], x)
	return ties|markRisesGo(rises[whole:], x[64*whole:]) != 0
}

func markRisesGo(rises []uint64, x []float64) (ties int) {
	for w := range rises {
		var word uint64
		previous := x[64*w]
		for i, v := range x[64*w+1 : min(64*w+65, len(x))] {
			var rise uint64
			if v > previous {
				rise = 1
			}
			if v == previous {
				ties = 1
			}
			word |= rise << (i & 63)
			previous = v
		}
		rises[w] = word
	}
	return ties
}

// Pick writes the index and the value of each x[i] whose bit is set in marks,
// and returns how many there are. x must have 64 values for each word, and at
// and values room for the result and Lanes more, which may be overwritten.
func Pick(at []int32, values []float64, marks []uint64, x []float64) int {
	count := 0
	for _, word := range marks {
		count += bits.OnesCount64(word)
	}
	if min(len(at), len(values)) < count+Lanes || len(x) < 64*len(marks) {
		panic(fmt.Sprintf("simd: no room to pick %d of %d values", count, len(x)))
	}
	if 4*count > len(marks) {
		listMarks(at, marks)
	} else {
		listMarksGo(at, marks)
	}
	values = values[:count]
	for k, i := range at[:count] {
		values[k] = x[i]
	}
	return count
}

func listMarksGo(at []int32, marks []uint64) {
	count := 0
	for w, word := range marks {
		for ; word != 0; word &= word - 1 {
			at[count] = int32(64*w + bits.TrailingZeros64(word))
			count++
		}
	}
}

// MoveMode ends the sifting of a mode: it adds the mode to sum, takes it from
// rest, and copies the new rest over it. What is added is first rounded by
// adding and subtracting coarse. Any length will do.
func MoveMode(sum, rest, mode []float64, coarse float64) {
	sum, rest = sum[:len(mode)], rest[:len(mode)]
	whole := len(mode) / doubleLanes * doubleLanes
	moveMode(sum, rest, mode[:whole], coarse)
	moveModeGo(sum[whole:], rest[whole:], mode[whole:], coarse)
}

func moveModeGo(sum, rest, mode []float64, coarse float64) {
	for i, v := range mode {
		sum[i] += (v + coarse) - coarse
		rest[i] -= v
		mode[i] = rest[i]
	}
}
