// Package golearn copies tables to the form that the golearn library learns from.
//
// Start with [Instances] for a table, or [FromRows] for plain rows.
//
// Features are rounded to single precision, as golearn's trees fail on two values
// that have no number between them.
package golearn
