package delimited

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/internal/textable"
)

// A preamble is what the lines above the numbers say, in words that any program or person may use.
type preamble struct {
	rate   float64
	stated content.Statement
	unit   string
	// conflict words two statements of the rate that disagree.
	conflict string
}

var (
	statedRate = regexp.MustCompile(`(?i)(?:sampl\w*[ _]*(?:rate|freq\w*)|\bfs\b|^\W*(?:rate|(frequency))\b|` +
		`частота дискретизации|采样频?率|サンプリング周波数)` +
		`[\s_]*[(\[]?(k?hz|к?гц)?[)\]]?[\s:：=,;"]*` + // a unit before the number
		`(\d{1,3}[ '\x{a0}]\d{3}\b|\d+(?:[.,]\d+)?(?:e\+?\d+)?)[\s,;"]*(k?hz|к?гц)?`)
	perSecond  = regexp.MustCompile(`(\d+) samples per second`)
	statedUnit = regexp.MustCompile(`(?i)^\W*(?:measure(?:ment)? )?units?[\s:=,;"]+([^\s,;"]+)`)
	// grouped matches a number whose mark may stand between thousands.
	grouped = regexp.MustCompile(`^([1-9]\d{0,2})([.,' \x{a0}])(\d{3})$`)
)

func readPreamble(m *textable.Matrix) (p preamble) {
	for _, line := range m.Preamble {
		line = line[:min(len(line), 1024)]
		if parts := statedRate.FindStringSubmatch(line); parts != nil {
			unit, _ := textable.Unit(max(parts[2], parts[4]))
			rate, either := parseRate(parts[3], unit == "kHz", m.Decimal())
			p.state(rate, content.Statement{Either: either, Vague: parts[1] != ""})
		} else if parts := perSecond.FindStringSubmatch(line); parts != nil && p.rate == 0 {
			p.state(Rate(parts[1]), content.Statement{})
		}
		if parts := statedUnit.FindStringSubmatch(line); parts != nil && textable.Microvolts(parts[1]) != 0 {
			p.unit = parts[1]
		}
	}
	return p
}

// state takes a statement of the rate. The first one stands, unless it is vague and the later one is not.
func (p *preamble) state(rate float64, how content.Statement) {
	if rate == 0 && how.Either[0] == 0 {
		return
	}
	other := p.rate
	if p.rate == 0 && p.stated.Either[0] == 0 || p.stated.Vague && !how.Vague {
		p.rate, p.stated = rate, how
	} else {
		other = rate
	}
	if other != 0 && p.rate != 0 && !content.SameRate(other, p.rate) {
		p.conflict = content.Disagree("one line of the header", other, "another", p.rate)
	}
}

// parseRate returns a rate in Hz; or else the two readings of one such as 2,048, if the table's decimal mark leaves
// both.
func parseRate(text string, inKilohertz bool, mark textable.Decimal) (rate float64, either [2]float64) {
	if i := strings.IndexAny(text, ", "); i >= 0 && text[:i] == text[i+1:] {
		text = text[:i] // the rates of two columns
	}
	rate = Rate(text)
	if inKilohertz {
		return Rate(fmt.Sprint(1000 * rate)), either
	}
	parts := grouped.FindStringSubmatch(text)
	if parts == nil {
		return rate, either
	}
	thousands := Rate(parts[1] + parts[3])
	switch {
	case rate == 0 || mark != textable.DetectDecimal && parts[2] != string(mark) && len(parts[1]) < 3:
		return thousands, either
	case len(parts[1]) < 3:
		return 0, [2]float64{rate, thousands}
	}
	return rate, [2]float64{1: thousands}
}

// Rate reads a rate such as "2000" or "148,148 Hz", or returns 0.
func Rate(text string) float64 {
	rate, ok := textable.ParseNumber(strings.TrimSuffix(text, "Hz"))
	if !ok || !content.ValidRate(rate) {
		return 0
	}
	return rate
}

// RateOfInterval returns the rate of samples that lie a time such as "0.5" "ms" apart, or 0.
func RateOfInterval(interval float64, unit string) float64 {
	rate := content.Simplest(1/(interval*textable.Seconds(textable.TimeUnit(unit))), 0)
	if !content.ValidRate(rate) {
		return 0
	}
	return rate
}
