// Package reconstruct recovers a motor unit's single fibres from its scan, and says whether the model explains it.
//
// Start with [Fit]. It takes a scan and a [Start], which is the rig and what is known of the unit:
// ranges at the least, and at best an estimator's answer, which [StartFrom] wraps. [FitEach] does many scans.
//
// Read a [Result] in this order. If it is not Explained, no fibre is a finding. If it is, each [Fibre]
// that is Resolved is one. The others stand for the part of the unit that the scan does not pin down.
//
// The fit is least squares, by Levenberg and Marquardt's method, on a small projection of the scan. Jitter
// is part of the noise's covariance. A search adds, removes and moves fibres, and then judges the answer.
package reconstruct
