// Package content is what every reader of recordings returns: all that a file
// holds, before the user's choice of channels, trial, rate and unit.
package content

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/advice"
	"github.com/scanemg/scanemg/internal/textable"
)

// Limits on a recording.
const (
	MaxChannels = 10_000
	MaxValues   = textable.MaxValues
	MaxRate     = 1e9 // Hz
)

// Content is a decoded file. It has Channels, Arrays, or both as two views of one table.
type Content struct {
	electrode.Recording
	Format string
	// Layout names the program or the device whose export this is, if it is a known one.
	Layout string
	// Spare holds channels that are left out unless asked for by name, such as counters.
	Spare []electrode.Channel
	// Arrays are matrices whose axes the file does not explain.
	Arrays []Array
	// Unreadable says, for each variable that is not among the Arrays, what it is instead.
	Unreadable map[string]string
	// Start is the first value of the time column, in seconds.
	Start float64
	// Grid is that of a scan that was saved as a bare matrix.
	Grid *electrode.Grid
	// Description is the JSON that we stored with such a matrix.
	Description []byte
	// Parts are the blocks or the trials of which the Channels are joined, if there are several.
	Parts []*Content
	// Untimed holds annotations that wait for a rate.
	Untimed []Word
	Doubts  []Doubt

	number int // among the Parts of another
}

// A Doubt is a reason to doubt a reading.
type Doubt struct {
	Text string
	// Setting, unless empty, is what the user can give to settle it.
	Setting string
}

// The settings that settle doubts.
const (
	SettingRate     = "rate"
	SettingUnit     = "unit"
	SettingTrial    = "trial"
	SettingChannels = "channels"
	SettingEncoding = "encoding"
)

// Doubt notes a doubt, once, unless there are already more than anyone would read.
func (c *Content) Doubt(setting, text string) {
	const most = 50
	if doubt := (Doubt{text, setting}); len(c.Doubts) < most && !slices.Contains(c.Doubts, doubt) {
		c.Doubts = append(c.Doubts, doubt)
	}
}

// Warn notes a doubt that no setting settles.
func (c *Content) Warn(text string) { c.Doubt("", text) }

// DoubtCodePage notes that text was read in a code page that could not be told from another.
func (c *Content) DoubtCodePage(page textable.CodePage) {
	if page.Rival != "" {
		c.Doubt(SettingEncoding, fmt.Sprintf(
			"the text is not UTF-8, and is read as %s; it may be %s or another code page, which would change the names",
			page.Name, page.Rival))
	}
}

// WarnCutShort notes that a file holds fewer of its parts, such as "records", than its header claims.
func (c *Content) WarnCutShort(claimed, held int, parts string) {
	c.Warn(fmt.Sprintf("the header claims %d %s and the file holds %d, so it is truncated: the last %.3g%% is missing",
		claimed, parts, held, 100*float64(claimed-held)/float64(claimed)))
}

// CheckSize refuses a recording that is past the limits. Call it before allocating.
func CheckSize(channels int, values int64) error {
	if channels > MaxChannels {
		return fmt.Errorf("there are %d channels, past the limit of %d", channels, MaxChannels)
	}
	if values > MaxValues {
		return fmt.Errorf("there are %d samples in all, past the limit of %d million\nsplit the recording into parts",
			values, MaxValues/1_000_000)
	}
	return nil
}

// ValidRate reports whether a sampling rate makes sense.
func ValidRate(rate float64) bool { return rate >= 1e-6 && rate <= MaxRate }

// Longest returns the number of samples in the longest channel.
func Longest(channels []electrode.Channel) int {
	n := 0
	for _, channel := range channels {
		n = max(n, len(channel.Samples))
	}
	return n
}

// At returns a sample, or NaN past the channel's end.
func At(channel electrode.Channel, i int) float64 {
	if i < len(channel.Samples) {
		return channel.Samples[i]
	}
	return math.NaN()
}

// SharedRate returns the rate of channels that all have the same one, which may be unknown (0).
func SharedRate(channels []electrode.Channel) (float64, error) {
	for _, channel := range channels {
		if first := channels[0]; channel.Rate != first.Rate {
			return 0, advice.ChooseOneRate.Errorf("the channels differ in rate: %s has %g Hz and %s has %g Hz",
				first.Name, first.Rate, channel.Name, channel.Rate)
		}
	}
	return channels[0].Rate, nil
}

// Range returns the least and the greatest sample that are not missing, or zeros, and whether all are whole numbers.
func Range(samples []float64) (low, high float64, whole bool) {
	low, high, whole = math.Inf(1), math.Inf(-1), true
	for _, value := range samples {
		if !math.IsNaN(value) {
			low, high, whole = min(low, value), max(high, value), whole && value == math.Trunc(value)
		}
	}
	if low > high {
		return 0, 0, true
	}
	return low, high, whole
}

var plainSigns = strings.NewReplacer("\u00b5", "u", "\u03bc", "u", "°", "deg", "²", "^2", "³", "^3", "\u03a9", "Ohm",
	"\u2126", "Ohm", "·", "*")

// PlainUnit spells the signs in a unit with ASCII.
func PlainUnit(unit string) string { return plainSigns.Replace(unit) }

// UnitChanges lists the units that do not read back as they were once a format has spelt them.
func UnitChanges(channels []electrode.Channel, spell func(string) string) (changes []string) {
	for _, channel := range channels {
		spelt := spell(channel.Unit)
		read, _ := textable.Unit(spelt)
		change := fmt.Sprintf("the unit %q is written as %q", channel.Unit, spelt)
		if spelt != channel.Unit && read != channel.Unit && !slices.Contains(changes, change) {
			changes = append(changes, change)
		}
	}
	return changes
}
