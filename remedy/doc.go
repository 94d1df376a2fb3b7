// Package remedy tells a program which setting would mend a fault, so that it can ask its user for that one.
//
// Look for an [Error] with [errors.As] in what the other packages return.
package remedy
