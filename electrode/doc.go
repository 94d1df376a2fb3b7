// Package electrode computes what an electrode sees of a motor unit, and holds
// the types of what it records: a Scan along a corridor, or a Recording at rest.
//
// Start with [NewSolver] and [DefaultSetup]. [Solver.Scan] gives the noise-free [Scan] of some fibres, and
// [Solver.Record] what an amplifier makes of it. Lengths are in mm, times in ms and potentials in µV.
//
// # The model
//
// A fibre is a line source in an infinite, anisotropic conductor. It has the diameter d and the velocity v, lies r
// from the electrode's point, and has its end plate at z. The electrode is at ze. With the constants of a
// [model.Tissue], and t counted from the firing of the end plate,
//
//	IAP(t) = A·(t/τ)³·exp(−t/τ)             mV
//	R±(t)  = √(K·r² + (ze − z ∓ v·t)²)      mm, to each of the two waves
//	G(t)   = Σ± 1/R±(min(t, T±)) − 1/R±(0)  where T± is when a wave reaches its tendon
//	V(t)   = 1000·C·d²·(IAP″ ∗ G)(t)        µV
//
// r is at least d/2. A unit's potential is the sum over its fibres, and a concentric needle sees the mean over its
// core. This is the model of Galarza (2017) with sealed ends, and with 1/R where that prints 1/R³.
//
// See Nandedkar and Stålberg (1983), "Simulation of single muscle fibre action potentials".
package electrode
