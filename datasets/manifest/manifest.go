// Package manifest reads and writes manifests: tables that list recordings with their labels.
package manifest

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/textable"
)

const (
	maxEntries = 1_000_000
	// maxFaults is how many faults an error spells out.
	maxFaults = 20
	// allTrials stands for the word all until the file has been opened.
	allTrials = -1
)

var standardColumns = []string{"file", "label", "subject", "rate", "unit", "format", "channels", "trial", "start", "end"}

// A Manifest is a list of recordings. Its methods are safe for concurrent use.
type Manifest struct {
	Path string
	// Columns holds the names of the columns, in lower case.
	Columns []string
	Entries []Entry

	sources cache
}

// An Entry is one recording, or one stretch or trial of a file.
type Entry struct {
	File    string // as the manifest gives it
	Path    string // from the working directory
	Label   string
	Subject string
	recordings.Options
	Start, End float64 // s; an End of 0 is the recording's
	Line       int     // of the manifest
	// Fields holds the text of each of the manifest's Columns.
	Fields map[string]string
}

// Name returns the entry's file, with its trial and its stretch if it has them.
func (e Entry) Name() string {
	name := e.File
	if e.Trial > 0 {
		name += fmt.Sprintf(" trial %d", e.Trial)
	}
	if e.End != 0 {
		name += fmt.Sprintf(" %g-%g s", e.Start, e.End)
	} else if e.Start != 0 {
		name += fmt.Sprintf(" from %g s", e.Start)
	}
	return name
}

// Is reports whether a file is a table with a column named file, and is not a table of features.
func Is(path string) bool {
	table, ok := textable.Peek(path, "file")
	if !ok || datasets.Is(path) {
		return false
	}
	if table.Index("label") >= 0 {
		return true
	}
	// A title such as "Text File Format" also splits into a cell named file, but has no names of files below it.
	for row := range table.Rows() {
		file := row.Text(table.Index("file"))
		_, isNumber := textable.ParseNumber(file)
		return !isNumber && (len(table.Header) == 1 || input.Extension(file) != "" || table.Index("subject") >= 0)
	}
	return true
}

// Read reads a manifest. Each row of a matrix whose trial is "all" becomes an entry.
//
// If rows are at fault it returns the manifest of the others together with the error,
// whose method Unwrap() []error lists each fault with its line.
func Read(path string) (*Manifest, error) { return read(path, "file", "label") }

// ReadUnlabelled is Read for recordings that are yet to be classified, whose labels may be missing.
func ReadUnlabelled(path string) (*Manifest, error) { return read(path, "file") }

func read(path string, required ...string) (*Manifest, error) {
	data, err := input.Read(path)
	if err != nil {
		return nil, err
	}
	m := &Manifest{Path: path}
	table, err := textable.ParseTable(data, required...)
	if err == nil {
		err = m.nameColumns(table.Header)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	var faults []error
	for row, err := range table.Rows() {
		if err != nil {
			faults = append(faults, err)
			continue
		}
		entry, found := m.parse(row, table.Header, required)
		if len(found) == 0 {
			found = append(found, m.add(entry))
		}
		for _, fault := range found {
			if fault != nil {
				faults = append(faults, fmt.Errorf("line %d (%s): %w", row.Line, cmp.Or(entry.File, "no file"), fault))
			}
		}
		if len(m.Entries)+len(faults) > maxEntries {
			return nil, fmt.Errorf("%s: the manifest is past the limit of %d entries", path, maxEntries)
		}
	}
	if len(faults) > 0 {
		return m, &rowFaults{path, faults}
	}
	if len(m.Entries) == 0 {
		return nil, fmt.Errorf("%s: the manifest has a header and no entries\nadd a row for each recording", path)
	}
	return m, nil
}

func (m *Manifest) nameColumns(header []string) error {
	for i, heading := range header {
		name := cmp.Or(strings.ToLower(heading), fmt.Sprintf("column %d", i+1))
		if key := textable.Key(heading); slices.Contains(standardColumns, key) {
			name = key
		}
		if slices.Contains(m.Columns, name) {
			return fmt.Errorf("two columns are named %s\nrename or delete one", name)
		}
		m.Columns = append(m.Columns, name)
	}
	return nil
}

// rowFaults holds all that is wrong with the rows of a manifest.
type rowFaults struct {
	path   string
	faults []error
}

func (e *rowFaults) Unwrap() []error { return e.faults }

func (e *rowFaults) Error() string {
	if len(e.faults) == 1 {
		return e.path + ": " + e.faults[0].Error()
	}
	text := fmt.Sprintf("%s: the manifest has %d faults", e.path, len(e.faults))
	for _, fault := range e.faults[:min(len(e.faults), maxFaults)] {
		text += "\n" + strings.ReplaceAll(fault.Error(), "\n", "; ")
	}
	if len(e.faults) > maxFaults {
		text += fmt.Sprintf("\nand %d more", len(e.faults)-maxFaults)
	}
	return text
}

func (m *Manifest) parse(row textable.Row, header, required []string) (e Entry, faults []error) {
	e = Entry{Line: row.Line, Fields: make(map[string]string, len(m.Columns))}
	for i, name := range m.Columns {
		e.Fields[name] = strings.TrimSpace(row.Text(i))
	}
	for _, name := range required {
		if e.Fields[name] == "" {
			faults = append(faults, fmt.Errorf("the %s is empty", name))
		}
	}
	// number returns a cell in seconds or Hz, whatever the unit in its heading.
	number := func(name string) (value float64, given bool) {
		column := slices.Index(m.Columns, name)
		if column < 0 || row.Missing(column) {
			return 0, false
		}
		value, err := row.Number(column)
		if err != nil {
			faults = append(faults, fmt.Errorf("the %s %.40q %w", name, e.Fields[name], errors.Unwrap(err)))
			return 0, false
		}
		if _, unit := textable.SplitHeading(header[column]); unit == "kHz" {
			value *= 1000
		} else if seconds := textable.Seconds(unit); seconds != 0 {
			value *= seconds
		}
		return value, true
	}
	e.File, e.Label, e.Subject = e.Fields["file"], e.Fields["label"], e.Fields["subject"]
	e.Unit, e.Format = e.Fields["unit"], e.Fields["format"]
	e.Channels = strings.FieldsFunc(e.Fields["channels"], func(r rune) bool { return r == ',' || r == ';' })
	var given bool
	if e.Rate, given = number("rate"); given && e.Rate == 0 {
		faults = append(faults, errors.New("the rate is 0"))
	}
	e.Start, _ = number("start")
	if e.End, given = number("end"); e.Start < 0 || given && e.End <= e.Start {
		faults = append(faults, fmt.Errorf("the start, %g s, must be 0 or more and before the end", e.Start))
	}
	if err := e.Validate(); err != nil {
		faults = append(faults, err)
	}
	if strings.EqualFold(e.Fields["trial"], "all") {
		e.Trial = allTrials
	} else if trial, given := number("trial"); given {
		if e.Trial = int(trial); trial < 1 || trial > math.MaxInt32 || trial != math.Trunc(trial) {
			faults = append(faults, fmt.Errorf("the trial is %g\ngive a row from 1, or all", trial))
		}
	}
	var found bool
	if e.Path, found = m.locate(e.File); !found && e.File != "" {
		faults = append(faults, fmt.Errorf("there is no file %s", e.Path))
	}
	return e, faults
}

// locate finds a file, also if it was listed on Windows or is a WFDB record's name.
func (m *Manifest) locate(file string) (path string, found bool) {
	for _, name := range []string{strings.ReplaceAll(file, `\`, "/"), file + ".hea", file} {
		if path = filepath.FromSlash(name); !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(m.Path), path)
		}
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			return path, true
		}
	}
	return path, false
}

// Write writes a manifest as CSV.
func Write(out io.Writer, columns []string, rows [][]string) error {
	w := textable.NewWriter(out)
	for _, row := range append([][]string{columns}, rows...) {
		w.Text(row...)
		if err := w.EndRow(); err != nil {
			return err
		}
	}
	return w.Flush()
}
