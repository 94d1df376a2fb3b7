package main

import "github.com/spf13/cobra"

// A learningCall holds what train and evaluate take for estimators and classifiers alike.
type learningCall struct {
	data               []string
	out, model, report string
	reports            *reportFlags // checked already against data, out and model
}

// A classifierJob is the side of train or evaluate that serves classifiers.
type classifierJob func(cmd *cobra.Command, call learningCall) error

// These add a classifier's flags to their command, and return its job.
var trainClassifier, evaluateClassifier func(a *app, cmd *cobra.Command) classifierJob
