// Package features turns scans, and windows of recordings, into named vectors of a fixed size.
//
// For scans, start with [NewScanExtractor] and a [ScanSet]. For recordings, start with [NewWindowExtractor] and a
// [WindowSet] of families, such as [Time] and [Spectrum].
package features

// A Feature names one element of a vector.
type Feature struct {
	Name string
	Unit string // empty for a count, a ratio or a logarithm
}
