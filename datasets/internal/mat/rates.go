package mat

import (
	"cmp"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

var (
	rateNames = []string{
		"fs", "srate", "sr", "sfreq", "fsamp", "fsample", "rate", "samplerate", "samplingrate",
		"samplefrequency", "samplingfrequency", "samplefreq", "samplingfreq", "sampfreq", "samprate",
	}
	// vagueRateNames may also be given to the frequency of a stimulus.
	vagueRateNames = []string{"frequency", "freq"}
)

// parent returns the struct or the cell array that a variable is in, or "".
func parent(name string) string {
	return strings.TrimSuffix(strings.TrimSuffix(name, content.LastName(name)), ".")
}

// A statedRate is what the scalars of one struct say.
type statedRate struct {
	rate float64
	name string
	content.Statement
}

// A timesKey tells the arrays that a vector of times belongs to.
type timesKey struct {
	scope  string
	length int
}

// explainArrays gives each array the rate and the times that stand in its own struct or in one further out.
func (f *File) explainArrays() {
	rates, times := f.statedRates(), map[timesKey]electrode.Channel{}
	for _, a := range slices.Backward(f.Arrays) {
		isVector := a.Trials == 0 && min(a.Rows, a.Columns) == 1 && a.Length() > 2
		if isVector && a.NamesTime() && slices.IsSorted(a.Values) {
			_, unit := textable.SplitHeading(a.Name)
			key := timesKey{parent(a.Name), a.Length()}
			times[key] = electrode.Channel{Name: "the variable " + a.Name, Unit: unit, Samples: a.Values}
		}
	}
	for i := range f.Arrays {
		a := &f.Arrays[i]
		var stated statedRate
		for scope := a.Name; scope != ""; {
			scope = parent(scope)
			stated = cmp.Or(stated, rates[scope])
			if a.Times.Samples == nil {
				a.Times = times[timesKey{scope, a.Length()}]
			}
		}
		a.Rate, a.Stated = stated.rate, stated.Statement
	}
	// A unit beside several signals may not be that of them all, and one beside counts waits for a scale.
	if signals := f.Signals(); len(signals) == 1 && !signals[0].Whole {
		f.Arrays[f.places[signals[0].Name]].Unit = f.statedUnit(parent(signals[0].Name))
	}
}

// statedUnit returns the one unit of voltage that a struct states, or "".
func (f *File) statedUnit(scope string) string {
	for _, field := range []string{"unit", "units", "Unit", "Units"} {
		rows := f.texts[strings.TrimPrefix(scope+"."+field, ".")]
		if len(rows) == 1 && textable.Microvolts(rows[0]) != 0 {
			return rows[0]
		}
	}
	return ""
}

// statedRates returns the rate of each struct that has a scalar such as fs.
func (f *File) statedRates() map[string]statedRate {
	rates := map[string]statedRate{}
	for _, a := range f.Arrays {
		if len(a.Values) != 1 || !content.ValidRate(a.Values[0]) {
			continue
		}
		key, scope := textable.Key(content.LastName(a.Name)), parent(a.Name)
		own := statedRate{rate: a.Values[0], name: a.Name}
		own.Source, own.Vague = "the variable "+a.Name, slices.Contains(vagueRateNames, key)
		if !own.Vague && !slices.Contains(rateNames, key) {
			continue
		}
		if _, unit := textable.SplitHeading(a.Name); unit == "kHz" {
			own.rate = min(1000*own.rate, content.MaxRate)
		}
		other, ok := rates[scope]
		if ok && other.Vague && !own.Vague {
			own, other = other, own
		}
		switch {
		case !ok:
			rates[scope] = own
		case other.rate == 0:
		case content.SameRate(own.rate, other.rate):
			rates[scope] = other
		case own.Vague && !other.Vague:
			f.Doubt(content.SettingRate, content.Disagree(own.Source, own.rate, other.Source, other.rate))
			rates[scope] = other
		default:
			source := "the file, in " + other.name + " and " + own.name + ","
			either := [2]float64{other.rate, own.rate}
			rates[scope] = statedRate{Statement: content.Statement{Source: source, Either: either}}
		}
	}
	return rates
}
