package main

import (
	"strings"
	"sync"

	"github.com/scanemg/scanemg/internal/advice"
)

// flagAdvice words each of the library's remedies with the flags that carry it out.
var flagAdvice = map[advice.Advice]string{
	advice.GiveRate:         "give it with --rate, or in a manifest's rate column",
	advice.GiveUnit:         "state it with --unit or a manifest's unit column",
	advice.GiveChannels:     "choose the channels, with --channels or a manifest's channels column",
	advice.ChooseOneRate:    "choose channels of one rate with --channels",
	advice.LeaveChannelOut:  "leave it out with --channels, or write Arrow or CSV",
	advice.GiveRawLayout:    "for raw samples give their layout, such as --format int16le:8, and --rate",
	advice.GiveStreamLayout: "give its layout, such as --format int16le:8, or --format card",
	advice.ReadDataFile:     "read its data file with a layout such as --format float32le:5 and --rate",
	advice.GiveLayout:       "give a layout such as --format int16le:8",
	advice.GiveDecimalMark: "give --format decimal-comma or --format decimal-point, " +
		"or save the table with decimal points only",
	advice.GiveColumnCount: "give --format decimal-comma for one column, or --format decimal-point for two",

	advice.NameVariable:    "name its variable with --channels",
	advice.ChoosePositions: "fill in any empty cells, or choose the positions with --channels",
	advice.GiveRows:        "give --rows samples or --rows positions",
	advice.DropRate:        "leave out --rate, or correct the file",
	advice.DropStep:        "leave out --step, or correct the file",
	advice.ScanRate:        "--rate HZ",
	advice.ScanStep:        "--step MM",
	advice.ScanUnit:        "--unit uV|mV|V",

	advice.GiveShardsOnce:   "give each shard once, and make further data with another --seed",
	advice.TestOnOtherSeed:  "generate the test data with another --seed",
	advice.TrainForGeometry: "leave out --model to train an estimator for this scan's geometry",
	advice.GiveKnown:        "give --known",
	advice.TrainWithKnown:   "leave it out, or train a model with --known",
	advice.CheckUnit:        "give its unit with --unit, and check the amplifier's gain",
	advice.Invert:           "reverse it by giving, or leaving out, --invert",
	advice.TrainWithRange:   "train with a --range that holds it",
	advice.TrainWithNoise:   "train with that --noise, or leave out --model",
	advice.TrainForTrigger:  "if time zero is a trigger, leave out --model and give --time-origin trigger",
	advice.WidenRanges:      "widen the ranges, as with --ranges extended or --range n0=1:100",
	advice.CheckRig: "check the electrode, --band, " +
		"--cannula, --time-origin and the ranges, and look for artefacts",

	advice.SplitLess: "take less with --channels, --start and --end, or --modes",

	advice.LengthenWindow:     "give a --window of at least",
	advice.LengthenStretch:    "give a longer stretch, or train with a shorter --window",
	advice.RetrainWithFilters: "retrain it with a recipe that has only filters, such as surface, and with --causal",
	advice.RetrainCausal:      "retrain it with --causal",
	advice.RetrainWithWindow:  "retrain it with --window 250ms, or another length",
	advice.RetrainShorter:     "retrain it with a shorter --window",
	advice.Regroup:            "add examples of the class, or --group by another column",
	advice.MoveJournal:        "move the file, or choose another --out",
}

// withFlags rewords the remedies in a text. It goes by their words and not by
// their type, because they also come in warnings and in lists of faults.
func withFlags(text string) string { return flagReplacer().Replace(text) }

var flagReplacer = sync.OnceValue(func() *strings.Replacer {
	var pairs []string
	for _, a := range advice.All {
		pairs = append(pairs, a.String(), flagAdvice[a])
	}
	return strings.NewReplacer(pairs...)
})
