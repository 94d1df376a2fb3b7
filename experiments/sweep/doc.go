// Package sweep shows how a scan's features respond to the motor unit, the electrode, the tissue and the noise.
//
// A sweep has two steps. [Plan.Simulate] makes any range of the rows of its table, a row
// for each unit. [Analyse] needs nothing but the whole table. [Run] takes both steps.
package sweep
