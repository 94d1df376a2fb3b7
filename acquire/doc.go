// Package acquire turns what a scanning rig records into a scan.
//
// A rig has two needles. The trigger needle rests beside a fibre of one motor unit, and the scanning needle steps
// through that unit. Start with [Assemble], which finds the unit's discharges on the first, cuts a sweep for each from
// the second, and removes the other units. [Join] makes a scan of sweeps at any positions, and [Regrid] and [Fit] put
// a scan on another grid.
//
// Potentials are in µV and positions in mm. Times in a recording are in seconds, and times in a scan in ms.
package acquire
