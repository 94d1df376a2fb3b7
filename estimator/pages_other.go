//go:build !linux

package estimator

func preferHugePages([]int16) {}
