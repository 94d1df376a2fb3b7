// Package scans reads and writes scans, and the lists of fibres from which they are simulated.
//
// Start with [Read] and [Write]. [ReadFile] also gives a file's notes and warnings, and [ReadFibres] reads fibres.
// A rate, a step or a unit that a file lacks goes in the [Options].
package scans
