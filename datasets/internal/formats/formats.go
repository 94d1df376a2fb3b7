// Package formats holds the table of formats and layouts. It tells which one a file of samples is in, and reads it.
//
// A layout is one file of this package that calls register: text_bts.go and mat_biopac.go are short ones.
package formats

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/datasets/internal/tabular"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/textable"
)

// A File is a decoded file. An ordinary table stays a table, as scans and recordings read its header differently.
type File struct {
	// One of these is set.
	Text  *textable.Matrix
	Arrow *datasets.Table
	other *content.Content

	// Paths lists the files that were read.
	Paths []string
	// Format is the Name of a container, or xlsx or bdf.
	Format string
	// doubts holds those that were met before the content was made.
	doubts content.Content
}

// A source is a file's bytes, or its first ones, and what the user has said of it.
type source struct {
	data []byte
	path string
	Format
}

// Open reads and decodes a file. Errors start with its path.
func Open(path, formatName string) (*File, error) { return OpenEncoded(path, formatName, "") }

// OpenEncoded is Open for a file whose text is in the named code page.
func OpenEncoded(path, formatName, codePage string) (*File, error) {
	format, err := Parse(formatName)
	if err == nil {
		format.CodePage, err = textable.ParseCodePage(codePage)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if format.Name == "" || format.Name == "wfdb" {
		if header, ok := wfdbHeader(path); ok {
			path, format.Name = header, "wfdb"
		}
	}
	if head, size, isLarge := input.Preview(path); isLarge {
		if err := preview(source{head, path, format}, size); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	data, err := input.Read(path)
	if err != nil {
		return nil, err
	}
	f := &File{Paths: []string{path}}
	if err := f.decode(source{data, path, format}); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// preview reports what the first bytes of a file show to be wrong with it.
func preview(in source, size int64) error {
	entry, err := in.container()
	if err != nil || entry.container.check == nil {
		return err
	}
	return entry.container.check(in, size)
}

func (f *File) decode(in source) error {
	if len(in.data) == 0 {
		return errors.New("the file is empty")
	}
	entry, err := in.container()
	if err != nil {
		return err
	}
	f.Format = entry.Name
	if err := entry.container.read(f, in); err != nil {
		return err
	}
	if f.other != nil {
		f.Format = cmp.Or(f.other.Format, f.Format)
	}
	return nil
}

// openBeside opens a file in the folder of another, or its gzipped copy, and gives its size unpacked.
func (f *File) openBeside(path, name string) (io.ReadCloser, int64, error) {
	beside := filepath.Join(filepath.Dir(path), name)
	if _, err := os.Stat(beside); err != nil {
		if _, err := os.Stat(beside + ".gz"); err == nil {
			beside += ".gz"
		}
	}
	f.Paths = append(f.Paths, beside)
	if _, size, isLarge := input.Preview(beside); isLarge {
		const widestSample = 4 // bytes
		if err := content.CheckSize(0, size/widestSample); err != nil {
			return nil, 0, err
		}
	}
	return input.Stream(beside)
}

// Content returns the file as a recording. Each channel has a name of its own, and is a signal.
func (f *File) Content() (c *content.Content, err error) {
	c = f.other
	switch {
	case f.Text != nil:
		c, err = delimited.Content(f.Text)
	case f.Arrow != nil:
		c, err = tabular.Content(f.Arrow)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Paths[0], err)
	}
	c.Format = f.Format
	c.Doubts = append(c.Doubts, f.doubts.Doubts...)
	for _, part := range append([]*content.Content{c}, c.Parts...) {
		nameApart(part.Channels)
		part.SetAside()
		slices.SortStableFunc(part.Annotations,
			func(a, b electrode.Annotation) int { return cmp.Compare(a.Onset, b.Onset) })
	}
	return c, nil
}

func nameApart(channels []electrode.Channel) {
	uses := map[string]int{}
	for i := range channels {
		channel := &channels[i]
		if channel.Name == "" {
			channel.Name = strconv.Itoa(i + 1)
		}
		uses[channel.Name]++
		if uses[channel.Name] > 1 {
			channel.Name += "_" + strconv.Itoa(uses[channel.Name])
		}
	}
}
