// Package evaluate scores estimates, labels and detections against the truth,
// and splits data for cross-validation.
//
// Start with [Regression], [Intervals], [Classification] or [Detection] for scores, and with [Plan.Splits] for folds.
package evaluate
