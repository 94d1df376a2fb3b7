// Package formats tells the format of a file of samples, and passes it to that format's reader.
package formats

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/internal/card"
	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/datasets/internal/edf"
	"github.com/scanemg/scanemg/datasets/internal/mat"
	"github.com/scanemg/scanemg/datasets/internal/npy"
	"github.com/scanemg/scanemg/datasets/internal/raw"
	"github.com/scanemg/scanemg/datasets/internal/tabular"
	"github.com/scanemg/scanemg/datasets/internal/wav"
	"github.com/scanemg/scanemg/datasets/internal/wfdb"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/suggest"
	"github.com/scanemg/scanemg/internal/textable"
)

// A Format is a parsed name of a format. Its zero value leaves the format to be detected.
type Format struct {
	Name    string // text, arrow, card, edf, mat, npy, raw, wav or wfdb
	Decimal textable.Decimal
	Layout  raw.Layout
}

var byName = map[string]Format{
	"text": {Name: "text"}, "csv": {Name: "text"}, "xlsx": {Name: "text"},
	"decimal-comma": {Name: "text", Decimal: textable.DecimalComma},
	"decimal-point": {Name: "text", Decimal: textable.DecimalPoint},
	"arrow":         {Name: "arrow"}, "card": {Name: "card"}, "edf": {Name: "edf"}, "bdf": {Name: "edf"},
	"mat": {Name: "mat"}, "npy": {Name: "npy"}, "wav": {Name: "wav"}, "wfdb": {Name: "wfdb"},
}

var aliases = map[string]string{"txt": "text", "tsv": "text", "hea": "wfdb", "feather": "arrow", "toledo": "card"}

// Parse reads the name of a format, which may be empty.
func Parse(name string) (Format, error) {
	key := strings.ToLower(strings.TrimSpace(name))
	if alias, ok := aliases[key]; ok {
		key = alias
	}
	if format, ok := byName[key]; ok || key == "" {
		return format, nil
	}
	if layout, ok, err := raw.ParseLayout(key); ok {
		return Format{Name: "raw", Layout: layout}, err
	}
	return Format{}, fmt.Errorf("%w, or raw samples such as int16le:8", suggest.Unknown("format", name, slices.Sorted(maps.Keys(byName))))
}

// A File is a decoded file. A table stays a table, as scans and recordings read its header differently.
type File struct {
	// One of these is set.
	Text  *textable.Matrix
	Arrow *datasets.Table
	other *content.Content

	// Paths lists the files that were read.
	Paths []string
	// Format is text, xlsx, wfdb, edf, bdf, mat, wav, npy, arrow, raw or card.
	Format string
}

// Open reads and decodes a file. Errors start with its path.
func Open(path, formatName string) (*File, error) {
	format, err := Parse(formatName)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if format.Name == "" || format.Name == "wfdb" {
		if header, ok := wfdbHeader(path); ok {
			path, format.Name = header, "wfdb"
		}
	}
	data, err := input.Read(path)
	if err != nil {
		return nil, err
	}
	f := &File{Paths: []string{path}}
	if err := f.decode(data, path, format); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

func (f *File) decode(data []byte, path string, format Format) (err error) {
	if len(data) == 0 {
		return errors.New("the file is empty")
	}
	if format.Name == "" {
		if format.Name, err = detect(data, path); err != nil {
			return err
		}
	}
	switch f.Format = format.Name; format.Name {
	case "text":
		if textable.IsWorkbook(data) {
			f.Format = "xlsx"
		}
		f.Text, err = textable.ParseMatrix(data, format.Decimal)
	case "arrow":
		f.Arrow, err = tabular.Decode(data)
	case "card":
		if textable.IsText(data) {
			data, _ = textable.Decode(data)
		}
		f.other, err = card.Read(data)
	case "edf":
		f.other, err = edf.Read(data)
	case "mat":
		f.other, err = mat.Read(data)
	case "npy":
		f.other, err = npy.Read(data)
	case "raw":
		f.other, err = raw.Read(data, format.Layout)
	case "wav":
		f.other, err = wav.Read(data)
	case "wfdb":
		f.other, err = wfdb.Read(data, func(name string) ([]byte, error) { return f.readBeside(path, name) })
	}
	if f.other != nil {
		f.Format = f.other.Format
	}
	return err
}

// readBeside reads a file in the folder of another, or its gzipped copy.
func (f *File) readBeside(path, name string) ([]byte, error) {
	beside := filepath.Join(filepath.Dir(path), name)
	if _, err := os.Stat(beside); err != nil {
		if _, err := os.Stat(beside + ".gz"); err == nil {
			beside += ".gz"
		}
	}
	f.Paths = append(f.Paths, beside)
	return input.Read(beside)
}

// Content returns the file as a recording. Each channel has a name of its own.
func (f *File) Content() (c *content.Content, err error) {
	switch c = f.other; {
	case f.Text != nil:
		c, err = delimited.Content(f.Text)
	case f.Arrow != nil:
		c, err = tabular.Content(f.Arrow)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Paths[0], err)
	}
	c.Format = f.Format
	uses := map[string]int{}
	for i := range c.Channels {
		channel := &c.Channels[i]
		if channel.Name == "" {
			channel.Name = strconv.Itoa(i + 1)
		}
		if uses[channel.Name]++; uses[channel.Name] > 1 {
			channel.Name += "_" + strconv.Itoa(uses[channel.Name])
		}
	}
	return c, nil
}
