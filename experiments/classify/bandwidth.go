package classify

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/electrode"
)

// bandwidthOf returns the frequency, in Hz, at which a channel's spectrum has fallen 70 dB from its peak,
// or else half its rate. A rate alone hides a narrow filter, or a recording that was resampled upwards.
func bandwidthOf(c electrode.Channel) float64 {
	const segment, frames, fall = 256, 128, 1e-7
	stft, _ := dsp.NewSTFT(dsp.Hann(segment), max(segment/2, len(c.Samples)/frames)) // these sizes are sound
	density, err := stft.Welch(nil, c.Samples, c.Rate)
	if err != nil {
		return c.Rate / 2 // too short to tell
	}
	peak := floats.MaxIdx(density)
	for bin := peak; bin < len(density); bin++ {
		if density[bin] < fall*density[peak] {
			return c.Rate * float64(bin) / segment
		}
	}
	return c.Rate / 2
}

// narrowest returns the lowest bandwidth of some channels.
func narrowest(channels []channelOutline) float64 {
	least := math.Inf(1)
	for _, c := range channels {
		least = min(least, c.bandwidth)
	}
	return least
}

// bandwidthDoubts warns of channels that are clearly narrower than any recording of training.
func (s Signal) bandwidthDoubts(channels []channelOutline) []string {
	const clearly = 0.8
	own, usual := narrowest(channels), min(s.Bandwidth, s.Rate/2)
	if own == 0 || own >= clearly*usual { // 0 is unknown, as in a stream
		return nil
	}
	return []string{
		fmt.Sprintf("its bandwidth is about %.0f Hz, and that of the training data %.0f Hz or more\n"+
			"check the amplifier's filter, and whether the recording was resampled", own, usual),
	}
}
