// Package modes splits the channels of a recording into their empirical modes.
//
// Start with [Split]. The method itself, for one signal in a slice, is in package dsp/emd.
package modes
