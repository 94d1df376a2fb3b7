// Package emd splits a signal into intrinsic modes by empirical mode
// decomposition (EMD), or by its ensemble form with added noise (EEMD).
//
// Start with [Decompose].
//
// A mode is what remains after a fixed number of sifts, each of which subtracts
// the mean of two cubic splines, one through the maxima and one through the
// minima. The next mode is sifted from what the earlier ones leave.
package emd
