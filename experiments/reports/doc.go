// Package reports writes the reports of experiments: a page of HTML that needs no other file, and its figures.
//
// Get a [Report] from the Report method of an experiments.Assessment or of
// a classify.Evaluation, or from experiments.EstimatesReport. Then call [Report.Save].
package reports
