// Package scanemg is the root of a library for research in electromyography. It holds no code.
//
// To simulate a scan, draw fibres with package model and give them to a Solver of
// package electrode. Package profile describes a scan, and package estimator recovers
// a unit from it. Recordings are read by datasets/recordings, conditioned by dsp, and
// searched for activity by detect. Package experiments and its subpackages hold the
// whole jobs that the scanemg command runs.
package scanemg
