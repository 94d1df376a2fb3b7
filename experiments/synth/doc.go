// Package synth makes labelled recordings whose truth is known, and writes them
// with a manifest, so that they can be used wherever real recordings are.
//
// Start with [DefaultNeedle], [DefaultSurface], [DefaultScan] or [DefaultBursts]. [Write] saves recordings of
// that kind, and [Each] hands them over in memory.
//
// Potentials are in µV, and the times of recordings and discharges in seconds.
package synth
