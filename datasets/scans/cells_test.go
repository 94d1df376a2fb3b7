package scans

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/scanemg/scanemg/electrode"
)

// cells is a table that a test rearranges.
type cells [][]string

func cellsOf(scan *electrode.Scan) (c cells) {
	var text bytes.Buffer
	Encode(&text, "csv", scan)
	for _, line := range strings.Fields(text.String()) {
		c = append(c, strings.Split(line, ","))
	}
	return c
}

func (c cells) String() (text string) {
	for _, row := range c {
		text += strings.Join(row, ",") + "\n"
	}
	return text
}

func (c cells) transposed() cells {
	turned := make(cells, len(c[0]))
	for _, row := range c {
		for i, cell := range row {
			turned[i] = append(turned[i], cell)
		}
	}
	return turned
}

// with returns a copy in which a row has other cells.
func (c cells) with(row int, change func(i int, cell string) string) cells {
	c = c.transposed().transposed()
	for i, cell := range c[row] {
		c[row][i] = change(i, cell)
	}
	return c
}

func (c cells) withCell(row, column int, text string) cells {
	c = c.transposed().transposed()
	c[row][column] = text
	return c
}

func (c cells) withRowNumbers() cells {
	numbers := c.transposed()[:1].with(0, func(i int, _ string) string { return fmt.Sprint(i - 1) }).withCell(0, 0, "")
	return append(numbers, c.transposed()...).transposed()
}

func (c cells) withoutTimes() cells { return c.transposed()[1:].transposed() }

// scaledAxis gives the top row another corner, and its numbers another scale.
func (c cells) scaledAxis(corner, format string, scale float64) cells {
	return c.with(0, func(_ int, cell string) string {
		var value float64
		fmt.Sscan(cell, &value)
		return fmt.Sprintf(format, value*scale)
	}).withCell(0, 0, corner)
}
