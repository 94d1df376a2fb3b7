// Package detect finds the bursts of muscle activity in a recording.
//
// Start with [Recording], or [Channel] for one channel, and the options of [Defaults].
//
// The default method needs no threshold and no stretch of rest from the caller.
// The others are published methods, for comparison. None needs a unit: scaling
// a signal, or adding an offset to it, changes nothing.
package detect
