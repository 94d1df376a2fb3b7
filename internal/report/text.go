package report

import (
	"image/color"
	"strings"
	"sync"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
	"gonum.org/v1/plot/vg"

	imagefont "golang.org/x/image/font"
)

// Sizes of text, in points.
const (
	fontSize   vg.Length = 8
	lineHeight vg.Length = 10
	gap        vg.Length = 3
)

var fonts = sync.OnceValue(func() *font.Cache { return font.NewCache(liberation.Collection()) })

func face(bold bool) font.Face {
	wanted := font.Font{Typeface: "Liberation", Variant: "Sans"}
	if bold {
		wanted.Weight = imagefont.WeightBold
	}
	return fonts().Lookup(wanted, fontSize)
}

// A label is one line of text.
type label struct {
	text   string
	anchor vg.Length // 0 starts the text at its point, 0.5 centres it, and 1 ends it there
	angle  float64   // radians, anticlockwise
	bold   bool
	colour color.Color // nil for black
}

// draw draws the text with the middle of its height at the point.
func (l label) draw(c vg.Canvas, at vg.Point) {
	if l.text == "" {
		return
	}
	const middle = 0.36 * fontSize // half the height of a digit
	f, text := face(l.bold), printable(l.text)
	start := vg.Point{X: -l.anchor * f.Width(text), Y: -middle}
	c.SetColor(l.colour)
	if l.angle == 0 {
		c.FillString(f, rounded(at.Add(start)), text)
		return
	}
	c.Push()
	c.Translate(rounded(at))
	c.Rotate(l.angle)
	c.FillString(f, rounded(start), text)
	c.Pop()
}

// printable replaces what XML cannot hold.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF {
			return ' '
		}
		return r
	}, strings.ToValidUTF8(text, "\uFFFD"))
}

func textWidth(text string) vg.Length {
	f := face(false)
	return f.Width(printable(text))
}

func widest(texts []string) (width vg.Length) {
	for _, text := range texts {
		width = max(width, textWidth(text))
	}
	return width
}

// shorten cuts the middle out of a text that is wider than width; names tend to differ at their ends.
func shorten(text string, width vg.Length) string {
	const mostLetters = 200 // more than fit across a page
	runes := []rune(text)
	for keep := min(len(runes)-1, mostLetters); keep > 0 && textWidth(text) > width; keep-- {
		text = string(runes[:(keep+1)/2]) + "…" + string(runes[len(runes)-keep/2:])
	}
	return text
}

// wrap breaks a text into at most two lines no wider than width.
func wrap(text string, width vg.Length) []string {
	const mostLines = 2
	var lines []string
	for word := range strings.FieldsSeq(text) {
		last := len(lines) - 1
		if last >= 0 && (len(lines) == mostLines || textWidth(lines[last]+" "+word) <= width) {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	for i, line := range lines {
		lines[i] = shorten(line, width)
	}
	return lines
}
