// Package dsp processes signals held in plain slices: filters, spectra,
// wavelets, autoregressive models and envelopes.
//
// To filter, design with [Butterworth] and apply with [Filter.ZeroPhase]. For a spectrum, start with [NewSTFT]
// and [STFT.Welch]. [FindMains] and [RemoveHum] deal with hum, and [Resample] changes the rate.
//
// Frequencies and sampling rates are in Hz. Where a function takes a
// destination, it comes first: its storage is reused when it is large enough,
// nil allocates, and the slice that holds the result is returned.
//
// Types such as [FFT] are plans. They own their scratch space, so repeated
// calls do not allocate, and each goroutine needs its own.
//
// Samples must be finite: a NaN spreads to all that depends on it.
package dsp
