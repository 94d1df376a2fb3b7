package main

import "runtime/debug"

// collectSooner keeps garbage to a fifth of what is in use, where it may otherwise equal it, until restore is called.
// That costs little in a command whose memory is a few large arrays of numbers.
func collectSooner() (restore func()) {
	before := debug.SetGCPercent(20)
	return func() { debug.SetGCPercent(before) }
}
