package recordings

import (
	"fmt"
	"math"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/formats"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/suggest"
	"github.com/scanemg/scanemg/internal/textable"
)

// Options says what a file does not, and which part of it to take. The zero value takes the file as it is.
type Options struct {
	// Format is empty to detect it, a name such as "edf" or "card", or a raw layout such as "int16le:8".
	Format string
	// Unit is V, mV, µV or nV, or "counts" for none. It is given to the channels whose unit is unknown or a voltage.
	Unit string
	// Rate, in Hz, takes the place of the file's.
	Rate float64
	// Channels holds names, numbers from 1, ranges such as "1-4", differences such as "EXG1-EXG2", or MAT variables.
	Channels []string
	// Trial, from 1, takes one row of each matrix as a channel.
	Trial int
}

// counts is the unit that says that there is none.
const counts = "counts"

// Validate reports an option that makes no sense for any file.
func (o Options) Validate() error {
	switch {
	case o.Rate != 0 && !content.ValidRate(o.Rate):
		return fmt.Errorf("the rate must be above 0 and at most 1 GHz, not %g Hz", o.Rate)
	case o.Trial < 0:
		return fmt.Errorf("trials are numbered from 1, so there is no trial %d", o.Trial)
	case o.Unit != "" && !strings.EqualFold(o.Unit, counts) && textable.Microvolts(o.Unit) == 0:
		return suggest.Unknown("unit", o.Unit, []string{"V", "mV", "uV", "nV", counts})
	}
	_, err := formats.Parse(o.Format)
	return err
}

// apply gives channels the rate and the unit, and tells where the file says otherwise.
func (o Options) apply(channels []electrode.Channel) (doubts []string, err error) {
	if o.Rate != 0 && len(channels) > 0 {
		stated, err := content.SharedRate(channels)
		if err != nil {
			return nil, fmt.Errorf("one rate was given, but %w", err)
		}
		if stated != 0 && math.Abs(stated-o.Rate) > 1e-3*o.Rate {
			doubts = append(doubts, fmt.Sprintf("the file gives a rate of %g Hz, and %g Hz is used as asked", stated, o.Rate))
		}
	}
	unit, isVoltage := textable.Unit(o.Unit)
	if !isVoltage {
		unit = ""
	}
	var overruled string
	for i := range channels {
		c := &channels[i]
		if o.Rate != 0 {
			c.Rate = o.Rate
		}
		if textable.Microvolts(c.Unit) != 0 {
			c.Unit, _ = textable.Unit(c.Unit)
		} else if c.Unit != "" {
			continue
		}
		if o.Unit != "" && c.Unit != unit {
			overruled, c.Unit = max(overruled, c.Unit), unit
		}
	}
	if overruled != "" {
		doubts = append(doubts, fmt.Sprintf("the file gives the unit %s, and the values are taken as %s as asked, unscaled", overruled, o.Unit))
	}
	return doubts, nil
}
