// Package needle runs package potentials on files: it decomposes recordings or the entries of a manifest,
// scores them against the truth, and writes the table, the annotations and the report.
//
// Start with [Open], which lists the recordings, and then call [Job.Run].
package needle
