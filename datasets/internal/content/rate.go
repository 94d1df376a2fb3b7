package content

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/scanemg/scanemg/electrode"
)

// A Statement says how a file gives a rate, other than by its times. Its zero value is a plain one in the header.
type Statement struct {
	// Source names the place, such as "the variable fs".
	Source string
	// Vague says that its name, such as "frequency", may also be that of a stimulus or a filter.
	Vague bool
	// Either holds the two readings, in Hz, of a number such as 2,048, which then gives no rate by itself.
	Either [2]float64
}

// slowestPlausible is the least rate, in Hz, at which a vague statement is taken without a doubt.
const slowestPlausible = 200

// SameRate reports whether two rates differ by no more than a device's clock and a rounded header do.
func SameRate(a, b float64) bool { return math.Abs(a-b) <= 0.002*max(a, b) }

// Disagree words a conflict between two sources of the rate, of which the second is used.
func Disagree(source string, rate float64, usedSource string, used float64) string {
	return fmt.Sprintf("%s gives a rate of %.7g Hz, and %s %.7g Hz, which is used", source, rate, usedSource, used)
}

// weigh returns the rate to use, of one that was stated, or 0, and that of a time column, or nil. The times win.
func (s Statement) weigh(stated float64, times *clock) (rate float64, doubts []Doubt) {
	source := cmp.Or(s.Source, "the header")
	doubt := func(text string) { doubts = append(doubts, Doubt{text, SettingRate}) }
	if times != nil && times.jumps != "" {
		doubts = append(doubts, Doubt{Text: times.jumps})
	}
	for _, candidate := range []float64{stated, s.Either[0], s.Either[1]} {
		if candidate != 0 && times != nil && times.agrees(candidate) {
			return candidate, doubts
		}
	}
	switch {
	case times != nil && times.rate != 0:
		stated = cmp.Or(stated, s.Either[1])
		if stated != 0 {
			doubt(Disagree(source, stated, "the time column", times.rate))
		}
		return times.rate, doubts
	case stated == 0 && s.Either[0] != 0:
		doubt(fmt.Sprintf("%s gives a rate that may be %g or %g Hz, so neither is used", source, s.Either[0],
			s.Either[1]))
	case stated == 0 && times != nil && times.fault != "":
		doubt(times.fault + ", so it gives no rate")
	case stated != 0 && times != nil && times.isDamaged:
		doubt(fmt.Sprintf("%s, so it cannot confirm the %.7g Hz that %s gives", times.fault, stated, source))
	case stated != 0 && times != nil && times.step != 0 && !SameRate(times.step, 1):
		doubt(fmt.Sprintf(
			"the time column has steps of %.6g, which in no unit fit the %.7g Hz that %s gives and that is used",
			times.step, stated, source))
	case stated != 0 && s.Vague && stated < slowestPlausible:
		doubt(fmt.Sprintf("%s gives a frequency of %g Hz, which is taken for the sampling rate", source, stated))
	}
	return stated, doubts
}

// Weigh is for readers whose times are no column. It returns the rate to use, and notes any doubt.
func (c *Content) Weigh(stated float64, how Statement, times electrode.Channel) float64 {
	var measured *clock
	if times.Samples != nil {
		measured = readClock(times.Samples, times.Unit, func(i int) string { return fmt.Sprint("sample ", i+1) })
	}
	rate, doubts := how.weigh(stated, measured)
	for _, doubt := range doubts {
		c.Doubt(doubt.Setting, strings.ReplaceAll(doubt.Text, "the time column", times.Name))
	}
	return rate
}
