// Package recordings reads and writes recordings, gzipped or not: tables in text, the open binary formats, and what
// laboratory systems export. Start with [Read]; [Formats] lists what it takes.
//
// It never guesses a rate or a unit: where a file lacks them they stay unknown, unless [Options] gives them.
package recordings
