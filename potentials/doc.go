// Package potentials finds the motor units in one channel of needle EMG: when each discharges, its
// potential, and that potential's clinical measures. Start with [Decompose].
//
// The search sharpens the signal, makes a template of each shape that recurs, and subtracts templates
// where they fit, several at once where potentials overlap. It then merges, splits and drops trains by
// how they fire, and looks again in what is left. Only trains that fire like one motor unit are given.
//
// [Measure] applies the rules of quantitative EMG to any potential, [Compare] scores trains against
// the truth, and [ReadEAF] and [WriteEAF] exchange them with EMGLAB.
//
// The results are for research, and are not a diagnosis.
package potentials
