// Package estimator recovers a motor unit's parameters from its scan.
//
// Start with [Open] for a stored model, and [Estimator.Estimate] for a scan.
// [Train] fits a multilayer perceptron to a table of simulated units, of any
// size. The [Estimator] gives each parameter with a 90% interval, calibrated on
// units that training did not see, and says when a scan is unlike those units.
//
// Estimators have been tested on simulated scans only.
package estimator
