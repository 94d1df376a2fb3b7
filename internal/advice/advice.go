// Package advice lists the remedies that turn on a setting, in words that hold for any caller.
// The command finds these words in what it prints, and puts in their place some that name its flags.
package advice

import (
	"fmt"

	"github.com/scanemg/scanemg/remedy"
)

// An Advice is what to do about a fault. It prints as its words.
type Advice struct{ setting, words string }

// All lists every Advice below.
var All []Advice

func define(setting, words string) Advice {
	a := Advice{setting, words}
	All = append(All, a)
	return a
}

func (a Advice) String() string { return a.words }

// Errorf returns a [remedy.Error] with this advice, and a fault that is worded as by [fmt.Errorf].
func (a Advice) Errorf(format string, args ...any) error {
	return &remedy.Error{Fault: fmt.Errorf(format, args...), Setting: a.setting, Remedy: a.words}
}

// Before returns the advice with some words after it.
func (a Advice) Before(words string) Advice { return Advice{a.setting, a.words + " " + words} }

// After returns the advice with some words before it.
func (a Advice) After(words string) Advice { return Advice{a.setting, words + " " + a.words} }

// Reading files.
var (
	GiveRate     = define("rate", "give it in the options of reading, or in a manifest's rate column")
	GiveUnit     = define("unit", "state it in the options of reading, or in a manifest's unit column")
	GiveChannels = define("channels",
		"choose the channels, in the options of reading or a manifest's channels column")
	ChooseOneRate   = define("channels", "read only channels of one rate")
	LeaveChannelOut = define("channels", "leave that channel out, or write Arrow or CSV")
	GiveRawLayout   = define("format",
		"for raw samples give their layout as the format, such as int16le:8, and their rate")
	GiveStreamLayout = define("format", "give its layout as the format, such as int16le:8 or card")
	ReadDataFile     = define("format", "read its data file with a rate, and a layout for format such as float32le:5")
	GiveLayout       = define("format", "give a layout as the format, such as int16le:8")
	GiveDecimalMark  = define("format",
		"give the format decimal-comma or decimal-point, or save the table with decimal points only")
	GiveColumnCount = define("format", "give the format decimal-comma for one column, or decimal-point for two")
)

// Reading scans.
var (
	NameVariable    = define("channels", "name its variable as the channel to read")
	ChoosePositions = define("channels", "fill in any empty cells, or name the positions as the channels to read")
	GiveRows        = define("rows", "say whether the rows are samples or positions")
	DropRate        = define("rate", "leave the rate out of the options, or correct the file")
	DropStep        = define("step", "leave the step out of the options, or correct the file")
	ScanRate        = define("rate", "Options.Rate (Hz)")
	ScanStep        = define("step", "Options.Step (mm)")
	ScanUnit        = define("unit", "Options.Unit (uV, mV or V)")
)

// Estimating.
var (
	GiveShardsOnce   = define("seed", "give each shard once, and make further data from another seed")
	TestOnOtherSeed  = define("seed", "generate the test data from another seed")
	TrainForGeometry = define("model", "train an estimator on this scan's own grid")
	GiveKnown        = define("known", "give it among the known values, as")
	TrainWithKnown   = define("known", "leave it out, or train a model that knows")
	CheckUnit        = define("unit", "read it in its own unit, and check the amplifier's gain")
	Invert           = define("invert", "reverse the sign of the scan, or that of the simulation")
	TrainWithRange   = define("range", "train on a range that holds it")
	TrainWithNoise   = define("noise", "train an estimator on scans with that noise")
	TrainForTrigger  = define("time-origin", "if time zero is a trigger, train an estimator for a trigger")
	WidenRanges      = define("ranges", "widen the ranges of training, as to the extended ones")
	CheckRig         = define("electrode",
		"check the electrode, band, cannula, time origin and ranges, and look for artefacts")
)

// SplitLess is for a recording that has too many modes to hold.
var SplitLess = define("modes", "take fewer channels, a shorter stretch or fewer modes")

// Classifying.
var (
	LengthenWindow     = define("window", "make the windows last at least")
	LengthenStretch    = define("window", "give a longer stretch, or train on shorter windows")
	RetrainWithFilters = define("causal", "retrain it with a causal recipe that has only filters, such as surface")
	RetrainCausal      = define("causal", "retrain it with causal filters")
	RetrainWithWindow  = define("window", "retrain it on windows of 250 ms, or another length")
	RetrainShorter     = define("window", "retrain it on shorter windows")
	Regroup            = define("group", "add examples of the class, or group them by another column")
	MoveJournal        = define("out", "move the file, or choose another name for the table")
)
