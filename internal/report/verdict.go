package report

import "fmt"

// Verdicts sets claims beside what was measured.
type Verdicts []Verdict

// A Verdict is the outcome of checking one claim.
type Verdict struct {
	Claim, Measured string
	Rule, Cause     string // how it was judged, and why it fails; optional
	Holds           bool
	Doubt           string // why the data cannot settle the claim; if set, it neither holds nor fails
	Word            string // for the outcome, such as "reproduced"
}

func (verdicts Verdicts) writeHTML(out *htmlWriter) {
	out.WriteString(`<table class="verdicts"><thead><tr><th>Claim</th><th>Measured</th><th>Verdict</th></tr></thead>`)
	for _, v := range verdicts {
		out.WriteString("<tr>")
		out.element("td", "claim", v.Claim)
		out.WriteString("<td>" + escape(v.Measured))
		if v.Doubt != "" {
			out.element("small", "", v.Doubt)
		}
		if v.Cause != "" {
			out.element("small", "", "Cause: "+v.Cause)
		}
		if v.Rule != "" {
			out.element("small", "", "Rule: "+v.Rule)
		}
		class, sign := "fails", "✗"
		switch {
		case v.Doubt != "":
			class, sign = "unsettled", "?"
		case v.Holds:
			class, sign = "holds", "✓"
		}
		fmt.Fprintf(out, "</td><td class=%q>%s %s</td></tr>\n", class, sign, escape(v.Word))
	}
	out.WriteString("</table>\n")
}
