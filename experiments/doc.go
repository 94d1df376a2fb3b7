// Package experiments holds whole jobs on simulated scans: generating a data
// set, training and testing an estimator, and estimating from a user's scan.
// Its subpackages hold sweeps, the named studies, classification and synthesis.
//
// Start with [DefaultJob] and [Job.Run], which takes the three steps [Generate], [Train] and [Evaluate].
// For a scan of your own, [EstimateFile] cleans it, fits it to an estimator's grid and estimates.
package experiments
