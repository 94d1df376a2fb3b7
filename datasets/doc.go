// Package datasets holds the table of parameters, labels and features that scans
// and recordings are both reduced to, and stores it as Arrow IPC, Parquet or CSV.
//
// Start with [Open] to read a file, or with [NewTable] and [Write] to make one.
//
// A [Table] is held in memory. Data of any size goes through a [Writer] and a
// [Reader], a block at a time; each block is itself a Table.
// The subpackages read and write scans, recordings and manifests.
package datasets
