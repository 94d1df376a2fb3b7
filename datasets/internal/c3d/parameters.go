package c3d

import (
	"encoding/binary"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
)

// A processor is the kind of computer whose numbers a file holds.
type processor byte

const (
	intel processor = 84
	dec   processor = 85
	mips  processor = 86
)

func (p processor) word(b []byte) uint16 {
	if p == mips {
		return binary.BigEndian.Uint16(b)
	}
	return binary.LittleEndian.Uint16(b)
}

// float reads four bytes. DEC's are IEEE's with the two words swapped, and stand for a quarter as much.
func (p processor) float(b []byte) float64 {
	first, second := uint32(p.word(b)), uint32(p.word(b[2:]))
	if p == intel {
		first, second = second, first
	}
	value := content.Finite(float64(math.Float32frombits(first<<16 | second)))
	if p == dec {
		return value / 4
	}
	return value
}

// The types of parameter, which but for characters are the size of an element.
const (
	typeCharacter = -1
	typeByte      = 1
	typeInteger   = 2
	typeFloat     = 4
)

type parameter struct {
	kind  int
	shape []byte
	data  []byte
}

// parameters holds each by its group and name in upper case, such as ANALOG:RATE.
type parameters struct {
	processor
	byName map[string]parameter
}

var errParameters = errors.New("the C3D file's parameters are damaged or truncated\nexport or copy it again")

// parseParameters reads the chain of groups and parameters that follows the section's first four bytes.
func parseParameters(section []byte) (parameters, error) {
	type member struct {
		group int
		name  string
		parameter
	}
	p := parameters{processor(section[3]), map[string]parameter{}}
	groups, members := map[int]string{}, []member(nil)
	const mostBytes = 255 * blockBytes
	for at := 4; at+2 <= min(len(section), 8*mostBytes) && section[at] != 0 && section[at+1] != 0; {
		nameBytes, id := int(int8(section[at])), int(int8(section[at+1]))
		link := at + 2 + max(nameBytes, -nameBytes) // a negative length locks the item
		if link+2 > len(section) {
			return p, errParameters
		}
		name, next := strings.ToUpper(strings.TrimSpace(string(section[at+2:link]))), int(p.word(section[link:]))
		if id < 0 {
			groups[-id] = name
		} else if value, ok := parseValue(section[link+2:]); ok {
			members = append(members, member{id, name, value})
		} else {
			return p, errParameters
		}
		at = link + next
		if next == 0 {
			break
		}
	}
	for _, m := range members {
		p.byName[groups[m.group]+":"+m.name] = m.parameter
	}
	return p, nil
}

func parseValue(data []byte) (value parameter, ok bool) {
	if len(data) < 2 || len(data) < 2+int(data[1]) {
		return value, false
	}
	value.kind, value.shape = int(int8(data[0])), data[2:2+int(data[1])]
	data = data[2+len(value.shape):]
	size := max(value.kind, -value.kind)
	for _, length := range value.shape {
		size = min(size*int(length), 1<<22)
	}
	if size > len(data) {
		return value, false
	}
	value.data = data[:size]
	return value, true
}

// parts returns a parameter and those that carry it on past 255 items, as LABELS2 does LABELS.
func (p parameters) parts(name string) (parts []parameter) {
	for part, ok := p.byName[name]; ok; part, ok = p.byName[name+strconv.Itoa(len(parts)+1)] {
		parts = append(parts, part)
	}
	return parts
}

func (p parameters) numbers(name string) (values []float64) {
	for _, part := range p.parts(name) {
		for data := part.data; len(data) > 0 && len(values) < 1<<17; data = data[max(part.kind, 1):] {
			switch part.kind {
			case typeByte:
				values = append(values, float64(data[0]))
			case typeInteger:
				values = append(values, float64(int16(p.word(data))))
			case typeFloat:
				values = append(values, p.float(data))
			default:
				return nil
			}
		}
	}
	return values
}

// number returns the first value of a parameter, or else a default.
func (p parameters) number(name string, otherwise float64) float64 {
	return item(p.numbers(name), 0, otherwise)
}

// texts returns a parameter's strings, in the file's own code page.
func (p parameters) texts(name string) (texts []string) {
	for _, part := range p.parts(name) {
		width := 1
		if len(part.shape) > 0 {
			width = int(part.shape[0])
		}
		for data := part.data; part.kind == typeCharacter && len(data) > 0 && len(texts) < 1<<17; data = data[width:] {
			texts = append(texts, strings.Trim(string(data[:width]), " \x00"))
		}
	}
	return texts
}

func item[T any](items []T, i int, otherwise T) T {
	if i < len(items) {
		return items[i]
	}
	return otherwise
}
