// Package studies repeats published studies, and sets each published finding
// beside the measured one, with a verdict that is computed from the data.
//
// Start with [Find] or [All], and then [Study.Run]. [Result.Save] writes the report.
package studies
