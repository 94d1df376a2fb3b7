// Package classifier learns to label rows of features.
//
// Start with [Fit], from [DefaultSettings]. [Model.Scores] scores a row, and [Best] picks its class.
// [Model.Write] and [Open] store a model and read it back.
//
// Fit runs the stages standardising → selection → projection → rule on the
// training rows alone, so a model can be cross-validated as a whole.
package classifier
