// Package profile follows the ridges and valleys of a scan along the corridor:
// the motor unit profile of Corera et al. (2017).
//
// Start with [Examine], which removes other units from a scan, and finds its profile, silent areas and macro
// potential. [Clean] and [Extract] are its first two steps.
//
// Clinicians plot needle EMG negative up, and so does the profile: its
// amplitudes are u = −V, in µV, and the main spike lies on a positive trajectory.
package profile
