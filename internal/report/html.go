package report

import (
	"bytes"
	_ "embed"
	"fmt"
	"html"
	"io"
	"regexp"
	"strings"

	"gonum.org/v1/plot/vg"
)

//go:embed page.css
var styleSheet string

// The policy makes the browser refuse any script and any request.
const pageHead = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
`

// An htmlWriter gathers a page and numbers its figures.
type htmlWriter struct {
	bytes.Buffer
	figures int
}

// element writes text, escaped, in a tag with an optional class.
func (out *htmlWriter) element(tag, class, text string) {
	if class != "" {
		class = ` class="` + class + `"`
	}
	fmt.Fprintf(out, "<%s%s>%s</%s>\n", tag, class, escape(text), tag)
}

func escape(text string) string { return html.EscapeString(strings.ToValidUTF8(text, "\uFFFD")) }

// WriteHTML writes the page as one file.
func (p Page) WriteHTML(w io.Writer) error {
	out := new(htmlWriter)
	out.WriteString(pageHead)
	out.element("title", "", p.Title)
	fmt.Fprintf(out, "<style>\n%s</style>\n</head>\n<body>\n", styleSheet)
	out.element("h1", "", p.Title)
	if p.Finding != "" {
		out.element("p", "finding", p.Finding)
	}
	for _, section := range p.Sections {
		section.writeHTML(out)
	}
	out.WriteString("</body>\n</html>\n")
	_, err := out.WriteTo(w)
	return err
}

func (s Section) writeHTML(out *htmlWriter) {
	tag := "section"
	if s.Folded {
		tag = "details"
	}
	fmt.Fprintf(out, "<%s>\n", tag)
	switch {
	case s.Folded:
		fmt.Fprintf(out, "<summary><h2>%s</h2></summary>\n", escape(s.Title))
	case s.Title != "":
		out.element("h2", "", s.Title)
	}
	for _, block := range s.Blocks {
		block.writeHTML(out)
	}
	fmt.Fprintf(out, "</%s>\n", tag)
}

func (t Text) writeHTML(out *htmlWriter)    { out.element("p", "", string(t)) }
func (w Warning) writeHTML(out *htmlWriter) { out.element("p", "warning", string(w)) }

func (l List) writeHTML(out *htmlWriter) {
	out.WriteString("<ul>\n")
	for _, item := range l {
		out.element("li", "", item)
	}
	out.WriteString("</ul>\n")
}

func (t Table) writeHTML(out *htmlWriter) {
	if t.Caption != "" {
		out.element("p", "caption", t.Caption)
	}
	words := t.columnsOfWords()
	writeRow := func(tag string, cells []string) {
		out.WriteString("<tr>")
		for column, cell := range cells {
			class := "number"
			if words[column] {
				class = ""
			}
			out.element(tag, class, cell)
		}
		out.WriteString("</tr>\n")
	}
	out.WriteString(`<div class="table"><table>`)
	if t.Header != nil {
		out.WriteString("<thead>")
		writeRow("th", t.Header)
		out.WriteString("</thead>")
	}
	for _, row := range t.Rows {
		writeRow("td", row)
	}
	out.WriteString("</table></div>\n")
}

// numberCell matches a number, alone or with a unit or an interval after it.
var numberCell = regexp.MustCompile(`^(–?|[-+−±<>]? ?\d[\d.,e+-]*(\S{0,3}| .{0,24}))$`)

func (t Table) columnsOfWords() map[int]bool {
	words := map[int]bool{}
	for _, row := range t.Rows {
		for column, cell := range row {
			words[column] = words[column] || !numberCell.MatchString(cell)
		}
	}
	return words
}

// writeHTML gives each panel an SVG of its own, so that a phone can stack them.
// A panel too wide for a phone is drawn a second time, narrower.
func (f Figure) writeHTML(out *htmlWriter) {
	out.figures++
	sheet := f.layOut(f.panelWidth())
	out.WriteString("<figure>\n")
	if len(sheet.legend) > 0 {
		out.WriteString(`<div class="legend">`)
		for _, entry := range sheet.legend {
			swatch := inlineSVG(swatchSize, `aria-hidden="true"`, func(c vg.Canvas) {
				entry.draw(c, vg.Rectangle{Max: swatchSize})
			})
			fmt.Fprintf(out, "<span>%s%s</span>", swatch, escape(entry.name))
		}
		out.WriteString("</div>\n")
	}
	columns := f.columns()
	fmt.Fprintf(out, `<div class="panels" style="--columns:%d;--phone:%d;--width:%.0f%%">`+"\n",
		columns, max(1, int(phoneWidth/f.panelWidth())), 100*vg.Length(columns)*f.panelWidth()/pageWidth)
	if f.panelWidth() <= widestOnPhone {
		sheet.writePanels(out, "panel")
	} else {
		sheet.writePanels(out, "panel wide")
		f.layOut(phoneWidth).writePanels(out, "narrow")
	}
	fmt.Fprintf(out, "</div>\n<figcaption><b>Figure %d.</b> %s</figcaption>\n</figure>\n",
		out.figures, escape(f.Caption))
}

func (s sheet) writePanels(out *htmlWriter, class string) {
	for _, p := range s.panels {
		attributes := fmt.Sprintf(`role="img" aria-label="%s"`, escape(p.description()))
		fmt.Fprintf(out, `<div class="%s">%s</div>`+"\n", class, inlineSVG(p.size, attributes, p.draw))
	}
}
