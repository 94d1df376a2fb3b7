package manifest

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/internal/textable"
)

// An Entry is one recording, or one stretch or trial of a file.
type Entry struct {
	File    string // as the manifest gives it
	Path    string // from the working directory
	Label   string
	Subject string // from the column subject, or else one such as patient, participant or subject_id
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

func (m *Manifest) parse(row textable.Row, header, required []string) (e Entry, faults []error) {
	e = Entry{Line: row.Line, Fields: make(map[string]string, len(m.Columns))}
	for i, name := range m.Columns {
		// An accent may be stored in two ways, which must not make two classes.
		e.Fields[name] = strings.TrimSpace(row.Text(i))
		if name != "file" {
			e.Fields[name] = norm.NFC.String(e.Fields[name])
		}
	}
	for _, name := range required {
		if e.Fields[name] == "" {
			faults = append(faults, fmt.Errorf("the %s is empty", strings.Replace(name, "file", "name of the file", 1)))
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
	e.File, e.Label = e.Fields["file"], e.Fields["label"]
	if m.subject != "" {
		e.Subject = e.Fields[m.subject]
	}
	e.Unit, e.Format, e.Encoding = e.Fields["unit"], e.Fields["format"], e.Fields["encoding"]
	e.Channels = strings.FieldsFunc(e.Fields["channels"], func(r rune) bool { return r == ',' || r == ';' })
	var given bool
	e.Rate, given = number("rate")
	if given && e.Rate == 0 {
		faults = append(faults, errors.New("the rate is 0"))
	}
	e.Start, _ = number("start")
	e.End, given = number("end")
	if e.Start < 0 || given && e.End <= e.Start {
		faults = append(faults, fmt.Errorf("the start, %g s, must be 0 or more and before the end", e.Start))
	}
	if err := e.Validate(); err != nil {
		faults = append(faults, err)
	}
	if strings.EqualFold(e.Fields["trial"], "all") {
		e.Trial = allTrials
	} else if trial, given := number("trial"); given {
		e.Trial = int(trial)
		if trial < 1 || trial > math.MaxInt32 || trial != math.Trunc(trial) {
			faults = append(faults, fmt.Errorf("the trial is %g\ngive a row from 1, or all", trial))
		}
	}
	var found bool
	e.Path, found = m.locate(e.File)
	if !found && e.File != "" {
		faults = append(faults, fmt.Errorf("there is no file %s", e.Path))
	}
	return e, faults
}

// locate finds a file, also if it was listed on another system or is a WFDB record's name.
func (m *Manifest) locate(file string) (path string, found bool) {
	for _, name := range []string{
		strings.ReplaceAll(file, `\`, "/"), file + ".hea", norm.NFC.String(file), norm.NFD.String(file), file,
	} {
		path = filepath.FromSlash(name)
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(m.Path), path)
		}
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			return path, true
		}
	}
	return path, false
}
