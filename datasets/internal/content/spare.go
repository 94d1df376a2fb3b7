package content

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// A nameUse is what a name says of a channel. A class that passed for a signal would give a classifier the answer.
type nameUse struct {
	use ColumnUse
	// doubtful names are also given to signals, such as a trigger needle's, so the samples must bear them out.
	doubtful bool
}

// nameUses is keyed as by textable.Key, less any number at the end.
var nameUses = func() map[string]nameUse {
	uses := map[string]nameUse{}
	for use, keys := range map[nameUse]string{
		{SpareColumn, false}: "index idx row sampleindex samplenumber sampleno samplecount samplecounter nseq frame " +
			"frames subframe counter packet packetcounter packagenum notused unnamed indexlevel " +
			"class classes classid classlabel label labels labelid gesture restimulus repetition rerepetition " +
			"id subject subjectid patient participant",
		{MarkerColumn, false}: "status marker markers markerchannel eventmarker event events eventcode annotation " +
			"annotations keyboard textmark digmark",
		{SpareColumn, true}: "target y group condition movement exercise trial session diagnosis category",
		{MarkerColumn, true}: "trigger triggers trig trg stim stimulus sti sync ttl mark activity " +
			"digital digitalinput digitalchannel",
	} {
		for key := range strings.FieldsSeq(keys) {
			uses[key] = use
		}
	}
	return uses
}()

func useOfName(name string) nameUse {
	key := textable.Key(name)
	if key == "sample" || key == "samples" { // but sample1 is a signal
		return nameUse{use: SpareColumn}
	}
	return nameUses[strings.TrimRight(key, "0123456789")]
}

// useOfChannel tells a signal from a counter, a class and a marker.
func useOfChannel(channel electrode.Channel) ColumnUse {
	named := useOfName(channel.Name)
	doubtful := named.doubtful || textable.Microvolts(channel.Unit) != 0 && !strings.EqualFold(channel.Name, "status")
	if named.use != SignalColumn && doubtful && !holdsLevels(channel.Samples) {
		return SignalColumn
	}
	return named.use
}

// holdsLevels reports whether samples stay at one value for long stretches, as no signal does.
func holdsLevels(samples []float64) bool {
	changes, most := 0, len(samples)/10
	for i := 1; i < len(samples) && changes <= most; i++ {
		if !math.IsNaN(samples[i]) && samples[i] != samples[i-1] {
			changes++
		}
	}
	return changes <= most
}

// FewestTelling is the number of samples below which their pattern says nothing.
const FewestTelling = 32

// holdsCodes reports whether samples are whole numbers that hardly ever change, and whether they change at all.
func holdsCodes(samples []float64) (codes, vary bool) {
	changes, most := 0, len(samples)/100
	for i, value := range samples {
		if i > 0 && value != samples[i-1] {
			changes++
		}
		if changes > most || value != math.Trunc(value) {
			return false, false
		}
	}
	return len(samples) >= FewestTelling, changes > 0
}

// Counts reports whether samples rise by one, and wrap round only at a power of two. A few may have been lost.
func Counts(samples []float64) bool {
	const smallestCycle = 16
	lost, most := 0, len(samples)/100
	for i := 1; i < len(samples) && lost <= most; i++ {
		before, value := samples[i-1], samples[i]
		cycle := int64(before - value + 1)
		wraps := cycle >= smallestCycle && cycle&(cycle-1) == 0
		if value != math.Trunc(value) {
			return false
		} else if value != before+1 && !wraps {
			lost++
		}
	}
	return len(samples) >= FewestTelling && lost <= most
}

// numberedName matches the names that say no more than that something is a channel.
var numberedName = regexp.MustCompile(`^(?i:.*emg.*|.*(ch|chan|channel|canal)[\W_]*\d*|\PL*|\pL\d+)$`)

// NamesChannel reports whether a name, such as emg, ch2 or V1, says that something is a channel.
func NamesChannel(name string) bool { return numberedName.MatchString(name) }

// SetAside moves times, counters, classes and markers from the channels to the spare ones, unless there is nothing
// else.
func (c *Content) SetAside() {
	uses := make([]ColumnUse, len(c.Channels))
	for i, channel := range c.Channels {
		uses[i] = UseOf(channel)
		if uses[i] == TimeColumn && !slices.IsSorted(channel.Samples) {
			uses[i] = SignalColumn
		}
	}
	if !slices.Contains(uses, SignalColumn) {
		return
	}
	all, hasOwnEvents := c.Channels, len(c.Annotations) > 0
	c.Channels = nil
	for i, channel := range all {
		if uses[i] == MarkerColumn && hasOwnEvents { // which would be told twice
			uses[i] = SpareColumn
		}
		if uses[i] != SignalColumn {
			c.AddSpare(channel, uses[i])
			continue
		}
		c.Channels = append(c.Channels, channel)
		if channel.Unit == "" && len(all) > 1 {
			c.doubtCodes(channel)
		}
	}
}

// doubtCodes notes a channel that only its values show to be a label. They are no proof: a slow sensor has such
// values too.
func (c *Content) doubtCodes(channel electrode.Channel) {
	if _, vary := holdsCodes(channel.Samples); vary {
		c.Doubt(SettingChannels,
			channel.Name+" holds whole numbers that seldom change, as labels do, and is read as a signal")
	}
}

// AddSpare keeps a channel that is no signal. A marker's changes also become annotations.
func (c *Content) AddSpare(channel electrode.Channel, use ColumnUse) {
	c.Spare = append(c.Spare, channel)
	if use != MarkerColumn {
		return
	}
	// BioSemi keeps the trigger in the low 16 bits of Status, and the state of the amplifier above them.
	isBioSemi := c.Format == "bdf" && strings.EqualFold(channel.Name, "status")
	var events []Word
	before := 0.0
	for row, value := range channel.Samples {
		if math.IsNaN(value) {
			value = 0
		} else if isBioSemi {
			value = float64(int64(math.Round(value)) & 0xffff)
		}
		if value != before && value != 0 {
			events = append(events, Word{row, fmt.Sprint(channel.Name, " ", strconv.FormatFloat(value, 'g', 6, 64))})
		}
		before = value
		if !AreEvents(len(events), len(channel.Samples)) {
			return
		}
	}
	for _, event := range events {
		c.annotate(channel.Rate, event)
	}
}
