package formats

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/datasets/internal/mat"
	"github.com/scanemg/scanemg/datasets/internal/raw"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/suggest"
	"github.com/scanemg/scanemg/internal/textable"
)

// An Entry is a format, or one program's layout of text or of a MAT file. It has one of container, text and mat.
type Entry struct {
	// Name is what the user gives as the format. Title is how the help and the docs name it.
	Name, Title string
	// RealFile says that the reader has been checked against a file from the program or the device itself.
	RealFile bool
	// Writer is nil for what is only read.
	Writer *Writer

	// aliases are other names for it. They, and the Name, are also the extensions that suggest a container.
	aliases   []string
	container *container
	text      *textLayout
	mat       *matLayout
}

// A container is a format of file.
type container struct {
	// is tells the format from a file's first bytes. It is nil if they cannot.
	is func(head []byte) bool
	// check, unless nil, reports a fault that the first megabyte of a large file shows, so that it is not loaded in
	// vain.
	check func(in source, size int64) error
	read  func(f *File, in source) error
}

// A textLayout has table or read.
type textLayout struct {
	// is tells the layout from the first lines.
	is func(top textable.Header) bool
	// table takes a header and its rows.
	table func(s *textable.Sheet) (*delimited.Table, error)
	// repeats, unless empty, is the key of the line that starts each further block, with its own header.
	repeats string
	// read is for a layout that is no table.
	read func(s *textable.Sheet) (*content.Content, error)
}

// A matLayout makes channels of a program's variables.
type matLayout struct {
	is   func(f *mat.File) bool
	read func(f *mat.File) (*content.Content, error)
}

// A Writer writes recordings in one format.
type Writer struct {
	// Extensions stand for the format, the usual one first.
	Extensions []string
	// Write is nil for WFDB, which has two files.
	Write                       func(io.Writer, *electrode.Recording) error
	NeedsRate, DropsAnnotations bool
	// Changes, unless nil, lists the names and units that would not be kept.
	Changes func(*electrode.Recording) []string
}

// table holds every format and layout. Each adds itself, from the file that reads it.
var table []*Entry

func register(entry Entry) { table = append(table, &entry) }

// All returns the formats, and then the layouts.
func All() []*Entry {
	order := func(e *Entry) string {
		if e.IsLayout() {
			return strings.ToLower(e.Title)
		}
		return ""
	}
	return slices.SortedStableFunc(slices.Values(table),
		func(a, b *Entry) int { return strings.Compare(order(a), order(b)) })
}

// IsLayout reports whether the entry is one program's use of text or of MAT files.
func (e *Entry) IsLayout() bool { return e.container == nil }

func lookUp(name string) *Entry {
	i := slices.IndexFunc(table, func(e *Entry) bool { return e.Name == name || slices.Contains(e.aliases, name) })
	if i < 0 {
		return nil
	}
	return table[i]
}

// A Format is a parsed name of a format. Its zero value leaves the format to be detected.
type Format struct {
	// Name is that of a container: for a layout it is text or mat.
	Name string
	textable.Dialect
	Layout raw.Layout
	// named is the layout that the user gave, if any.
	named *Entry
}

var decimals = map[string]textable.Decimal{
	"decimal-comma": textable.DecimalComma, "decimal-point": textable.DecimalPoint,
}

// Parse reads the name of a format, which may be empty.
func Parse(name string) (Format, error) {
	key := strings.ToLower(strings.TrimSpace(name))
	if layout, ok, err := raw.ParseLayout(key); ok {
		return Format{Name: "raw", Layout: layout}, err
	}
	switch entry := lookUp(key); {
	case key == "":
		return Format{}, nil
	case decimals[key] != textable.DetectDecimal:
		return Format{Name: "text", Dialect: textable.Dialect{Decimal: decimals[key]}}, nil
	case entry == nil || key == "raw":
	case entry.text != nil:
		return Format{Name: "text", named: entry}, nil
	case entry.mat != nil:
		return Format{Name: "mat", named: entry}, nil
	default:
		return Format{Name: entry.Name}, nil
	}
	return Format{}, fmt.Errorf("%w, or raw samples such as int16le:8", suggest.Unknown("format", name, Names()))
}

// Names returns what Parse takes, but for aliases and raw layouts.
func Names() []string {
	names := []string{"decimal-comma", "decimal-point"}
	for _, entry := range table {
		if entry.Name != "raw" {
			names = append(names, entry.Name)
		}
	}
	slices.Sort(names)
	return names
}
