// Package scene is the one path from a motor unit to its recorded scan.
//
// Start with a [Scene], which is a unit and everything about its recording, and give it to a [Recorder].
//
// Nobody who records a real scan knows its gain, the tissue's constants or where the tendons lie.
// Each such quantity is a [Condition]. [Conditions] say which of them vary between units, and how:
// the zero value is the ideal world, in which none does, and [Realistic] is what an experimenter faces.
package scene
