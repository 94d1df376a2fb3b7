// Package manifest reads and writes manifests: tables that list recordings with their labels.
//
// Start with [Read], and get the recording of each [Entry] from [Manifest.Load].
package manifest
