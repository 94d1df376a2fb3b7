package manifest

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/naming"
	"github.com/scanemg/scanemg/internal/textable"
)

const (
	maxEntries = 1_000_000
	// maxFaults is how many faults an error spells out.
	maxFaults = 20
	// allTrials stands for the word all until the file has been opened.
	allTrials = -1
)

var standardColumns = []string{"file", "label", "subject", "rate", "unit", "format", "encoding", "channels", "trial",
	"start", "end"}

// A Manifest is a list of recordings. Its methods are safe for concurrent use.
type Manifest struct {
	Path string
	// Columns holds the names of the columns, in lower case.
	Columns []string
	Entries []Entry

	subject string // the column that names the subject, if any
	sources cache
}

// Is reports whether a file is a table with a column named file, and is not a table of features.
func Is(path string) bool {
	if datasets.Is(path) {
		return storedIs(path)
	}
	table, ok := textable.Peek(path, "file")
	if !ok {
		return false
	}
	if table.Index("label") >= 0 {
		return true
	}
	// A title such as "Text File Format" also splits into a cell named file, but has no names of files below it.
	for row := range table.Rows() {
		file := row.Text(table.Index("file"))
		_, isNumber := textable.ParseNumber(file)
		return !isNumber && (len(table.Header) == 1 || input.Extension(file) != "" || naming.Subject(table.Header) >= 0)
	}
	return true
}

// Read reads a manifest: text, a workbook, Arrow or Parquet. Each row of a matrix
// whose trial is "all" becomes an entry.
//
// If rows are at fault it returns the manifest of the others together with the error,
// whose method Unwrap() []error lists each fault with its line.
func Read(path string) (*Manifest, error) { return read(path, "file", "label") }

// ReadUnlabelled is Read for recordings that are yet to be classified, whose labels may be missing.
func ReadUnlabelled(path string) (*Manifest, error) { return read(path, "file") }

func read(path string, required ...string) (*Manifest, error) {
	data, err := readText(path, required)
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
	if column := naming.Subject(m.Columns); column >= 0 {
		m.subject = m.Columns[column]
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
