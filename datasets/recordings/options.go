package recordings

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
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
	// Unit is V, mV, µV or nV, or "counts" for none. It is given to the channels whose unit is a voltage,
	// unknown or not recognised.
	Unit string
	// Rate, in Hz, takes the place of the file's.
	Rate float64
	// Channels holds names, numbers from 1, ranges such as "1-4", differences such as "EXG1-EXG2", or MAT variables.
	Channels []string
	// Trial, from 1, takes one block or trial of a file that has several, or else one row of each matrix as a channel.
	Trial int
	// Encoding names the code page of text that is not Unicode, such as "windows-1251". If it is empty the text tells.
	Encoding string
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
	_, formatErr := formats.Parse(o.Format)
	_, encodingErr := textable.ParseCodePage(o.Encoding)
	return cmp.Or(formatErr, encodingErr)
}

// The settings of Options that may settle a warning, as File.SettledBy names them.
const (
	SettingRate     = content.SettingRate
	SettingUnit     = content.SettingUnit
	SettingTrial    = content.SettingTrial
	SettingChannels = content.SettingChannels
	SettingEncoding = content.SettingEncoding
)

// settles reports whether a setting was given, so that a doubt about it is beside the point.
func (o Options) settles(setting string) bool {
	return map[string]bool{
		SettingRate: o.Rate != 0, SettingUnit: o.Unit != "", SettingTrial: o.Trial != 0,
		SettingChannels: len(o.Channels) > 0, SettingEncoding: o.Encoding != "",
	}[setting]
}

// warnings returns the doubts about a file that the options leave, and what would settle them.
func (o Options) warnings(path string, doubts []content.Doubt) (warnings []string, settledBy map[string]string) {
	settledBy = map[string]string{}
	for _, doubt := range doubts {
		if o.settles(doubt.Setting) {
			continue
		}
		warning := path + ": " + doubt.Text
		warnings = append(warnings, warning)
		if doubt.Setting != "" {
			settledBy[warning] = doubt.Setting
		}
	}
	return warnings, settledBy
}

// apply gives the channels the rate and the unit, and notes where the file says otherwise.
func (o Options) apply(c *content.Content) error {
	if o.Rate != 0 && len(c.Channels) > 0 {
		stated, err := content.SharedRate(c.Channels)
		if err != nil {
			return fmt.Errorf("one rate was given, but %w", err)
		}
		if stated != 0 && math.Abs(stated-o.Rate) > 1e-3*o.Rate {
			c.Warn(fmt.Sprintf("the file gives a rate of %g Hz, and %g Hz is used as asked", stated, o.Rate))
		}
		for i := range c.Channels {
			c.Channels[i].Rate = o.Rate
		}
	}
	o.applyUnit(c)
	return nil
}

var (
	// garbledVoltage matches what is left of µV after a wrong code page, such as ?V and ÂµV.
	garbledVoltage = regexp.MustCompile(`^\PL{1,2}V$|^[^\x00-\x7f]{1,2}V$`)
	noUnit         = regexp.MustCompile(`^(?i:counts?|ad[cu]|a\.?u\.?|NU)$`)
)

func (o Options) applyUnit(c *content.Content) {
	unit, isVoltage := textable.Unit(o.Unit)
	if !isVoltage {
		unit = ""
	}
	mayBeVoltage := func(channel electrode.Channel) bool {
		return channel.Unit == "" || textable.Microvolts(channel.Unit) != 0 || garbledVoltage.MatchString(channel.Unit)
	}
	// Beside voltages, an unfamiliar unit is that of something else.
	hasVoltages := slices.ContainsFunc(c.Channels, mayBeVoltage)
	for i := range c.Channels {
		channel := &c.Channels[i]
		if textable.Microvolts(channel.Unit) != 0 {
			channel.Unit, _ = textable.Unit(channel.Unit)
		} else if garbledVoltage.MatchString(channel.Unit) {
			c.Doubt(SettingUnit,
				fmt.Sprintf("the unit %q is not recognised, so the values' size is unknown", channel.Unit))
		}
		unfamiliar := !textable.IsUnit(channel.Unit) || noUnit.MatchString(channel.Unit)
		if o.Unit == "" || channel.Unit == unit || !mayBeVoltage(*channel) && (hasVoltages || !unfamiliar) {
			continue
		}
		if textable.Microvolts(channel.Unit) != 0 || !mayBeVoltage(*channel) {
			c.Warn(fmt.Sprintf("the file gives the unit %s, and the values are taken as %s as asked, unscaled",
				channel.Unit, o.Unit))
		}
		channel.Unit = unit
	}
}
