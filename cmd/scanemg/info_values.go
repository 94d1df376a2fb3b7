package main

import (
	"fmt"
	"math"
)

// valueInfo sums up a channel or a column. Its figures are null if there are no numbers.
type valueInfo struct {
	Mean    *float64 `json:"mean"`
	Min     *float64 `json:"min"`
	Max     *float64 `json:"max"`
	Missing int      `json:"missing"`
}

const valueHeadings = "mean\tmin\tmax"

// cells returns the cells under valueHeadings, and a remark on any missing values.
func (v valueInfo) cells() string {
	text := "\t\t"
	if v.Mean != nil {
		text = fmt.Sprintf("%.6g\t%.6g\t%.6g", *v.Mean, *v.Min, *v.Max)
	}
	if v.Missing > 0 {
		text += fmt.Sprintf("\t%d missing", v.Missing)
	}
	return text
}

// A valueTally takes values one by one.
type valueTally struct {
	count, missing int
	sum, low, high float64
}

// sumScale is exact, and keeps the sum of the largest numbers finite.
const sumScale = 0x1p-64

func (t *valueTally) add(value float64) {
	if math.IsNaN(value - value) {
		t.missing++
		return
	}
	if t.count == 0 || value < t.low {
		t.low = value
	}
	if t.count == 0 || value > t.high {
		t.high = value
	}
	t.count++
	t.sum += value * sumScale
}

func (t valueTally) info() valueInfo {
	if t.count == 0 {
		return valueInfo{Missing: t.missing}
	}
	mean := min(max(t.sum/float64(t.count)/sumScale, t.low), t.high)
	return valueInfo{&mean, &t.low, &t.high, t.missing}
}
