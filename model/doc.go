// Package model describes anatomy and physiology: fibres, motor units and tissue.
//
// Start with [DefaultUnit], whose fibres [Unit.Fibres] draws; [Ranges.Draw] draws a unit. For a whole muscle, start
// with [DefaultMuscle] and [Muscle.Pool]. Package electrode turns fibres into potentials.
//
// Lengths are in mm, times in ms and velocities in m/s, which is mm/ms. Fibres
// run along z from a tendon at z = 0; +y is toward the skin, and x is across.
package model
