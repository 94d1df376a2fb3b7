package datasets

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"strings"

	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/textable"
)

// A sidecar is the file of settings beside a CSV table.
type sidecar struct {
	Version int `json:"version"`
	// Rows, Bytes and CRC32 describe the CSV file as it was written.
	Rows  int    `json:"rows"`
	Bytes int64  `json:"bytes"`
	CRC32 uint32 `json:"crc32"`
	// HeadCRC32 is that of the first sidecarHead bytes.
	// It tells a file that was saved anew from one that was cut short.
	HeadCRC32 uint32 `json:"head_crc32,omitempty"`
	Schema
}

const sidecarHead = 64 << 10

// Write counts and sums what is written to the table.
func (s *sidecar) Write(p []byte) (int, error) {
	head := p[:min(int64(len(p)), max(sidecarHead-s.Bytes, 0))]
	s.HeadCRC32 = crc32.Update(s.HeadCRC32, crc32.IEEETable, head)
	s.Bytes, s.CRC32 = s.Bytes+int64(len(p)), crc32.Update(s.CRC32, crc32.IEEETable, p)
	return len(p), nil
}

func sidecarPath(table string) string { return strings.TrimSuffix(table, ".gz") + ".json" }

// readSidecar returns nil if a table has no settings beside it.
func readSidecar(table string) (*sidecar, error) {
	path := sidecarPath(table)
	data, err := input.Read(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	s, err := parseSidecar(data)
	if err != nil && !errors.Is(err, errNewer) {
		return nil, fmt.Errorf("its settings in %s are damaged: %w\n"+
			"restore that file, or delete it to read the table alone", path, err)
	}
	return s, err
}

// parseSidecar returns nil for another program's JSON.
func parseSidecar(data []byte) (_ *sidecar, err error) {
	var s sidecar
	data, err = textable.Decode(data)
	if err != nil {
		return nil, err
	}
	err = json.Unmarshal(data, &s)
	if s.CRC32 == 0 && s.Version == 0 && json.Valid(data) {
		return nil, nil
	}
	if err := cmp.Or(checkVersion(s.Version), err, s.validate()); err != nil {
		return nil, err
	}
	return &s, nil
}

// describes reports whether most of a header's columns are in the settings. They are
// not if another file has since been saved under the table's name.
func (s *sidecar) describes(header []string) bool {
	known, found := byHeading(s.Columns), 0
	for _, heading := range header {
		if column, ok := known(heading); ok {
			found += max(1, column.floats())
		}
	}
	return found == len(s.Columns) || 2*found >= len(header)
}

// startsOtherwise reports whether a file is known not to be the start of the one that was written.
func (s *sidecar) startsOtherwise(data []byte) bool {
	head := min(s.Bytes, sidecarHead)
	return s.HeadCRC32 != 0 && head >= 0 && int64(len(data)) >= head && crc32.ChecksumIEEE(data[:head]) != s.HeadCRC32
}

// cutInLastCell tells the one truncation that leaves every row and every cell.
func (s *sidecar) cutInLastCell(data []byte) bool {
	const longestNumber = 25
	lost := s.Bytes - int64(len(data))
	return lost > 1 && lost <= longestNumber &&
		!bytes.HasSuffix(data, []byte("\n")) && !bytes.HasSuffix(data, []byte("\r"))
}

// byHeading returns a function that finds a column by its first heading, or failing that in another case or spacing.
func byHeading(columns []Column) func(heading string) (Column, bool) {
	fold := func(heading string) string {
		return strings.ToLower(strings.Join(strings.Fields(strings.ReplaceAll(heading, "_", " ")), " "))
	}
	exact, folded := map[string]Column{}, map[string]Column{}
	for _, column := range columns {
		heading := column.Name
		if column.Type == List {
			heading = listHeading(column, 0)
		}
		exact[heading], folded[fold(heading)] = column, column
	}
	return func(heading string) (column Column, ok bool) {
		column, ok = exact[heading]
		if !ok {
			column, ok = folded[fold(heading)]
		}
		return column, ok
	}
}
