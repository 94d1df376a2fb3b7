package edf

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/electrode"
)

// The widths of a signal's label and of its unit.
const (
	labelWidth = 16
	unitWidth  = 8
)

func ascii(text string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '_'
		}
		return r
	}, text)
}

func cutTo(width int, text string) string { return strings.TrimSpace(text[:min(len(text), width)]) }

// labels returns a label of its own for each channel. Names that agree as far as a label goes lose their middle
// instead.
func labels(channels []electrode.Channel) []string {
	const tail = 6
	uses := map[string]int{}
	for _, channel := range channels {
		uses[cutTo(labelWidth, ascii(channel.Name))]++
	}
	labels, taken := make([]string, len(channels)), map[string]bool{"EDF Annotations": true, "BDF Annotations": true}
	for i, channel := range channels {
		name := ascii(channel.Name)
		label := cutTo(labelWidth, name)
		if uses[label] > 1 && len(name) > labelWidth {
			label = strings.TrimSpace(name[:labelWidth-tail-1] + "~" + name[len(name)-tail:])
		}
		for number := i + 1; taken[label]; number++ {
			suffix := "~" + strconv.Itoa(number)
			label = cutTo(labelWidth-len(suffix), name) + suffix
		}
		labels[i], taken[label] = label, true
	}
	return labels
}

func unitLabel(unit string) string { return cutTo(unitWidth, ascii(content.PlainUnit(unit))) }

// Changes lists the names and the units that Write cannot keep as they are.
func Changes(recording *electrode.Recording) (changes []string) {
	for i, label := range labels(recording.Channels) {
		if name := recording.Channels[i].Name; label != name {
			changes = append(changes, fmt.Sprintf("the name %q is written as %q", name, label))
		}
	}
	return append(changes, content.UnitChanges(recording.Channels, unitLabel)...)
}
