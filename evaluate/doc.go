// Package evaluate scores estimates, labels and detections against the truth,
// and splits data for cross-validation.
package evaluate
