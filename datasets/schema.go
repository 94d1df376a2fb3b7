package datasets

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
)

// formatVersion is stored in each file. A file with a higher one is refused.
const formatVersion = 1

// Limits on a table's shape.
const (
	maxColumns  = 100_000
	maxListSize = 50_000_000
)

// A Type says how a column's cells are stored.
type Type string

// The types of column.
const (
	Float32 Type = "float32"
	Float64 Type = "float64"
	Integer Type = "integer"
	Text    Type = "text"
	List    Type = "list" // Column.Size float32 values in each cell
)

// A Role says what a column is for. It is empty when the file does not tell.
type Role string

// The roles of columns.
const (
	Parameter Role = "parameter" // a true value that can be estimated
	Label     Role = "label"     // a class
	Group     Role = "group"     // says where a row comes from: a unit, file, subject or window
	Feature   Role = "feature"
	Scan      Role = "scan"   // a whole scan, sample after sample
	Time      Role = "time"   // the time of a sample
	Signal    Role = "signal" // a channel or a position, with a sample in each row
)

// A Column describes one column of a table.
type Column struct {
	Name string `json:"name"`
	Unit string `json:"unit,omitempty"`
	Role Role   `json:"role,omitempty"`
	Type Type   `json:"type"`
	Size int    `json:"size,omitempty"` // of a List
}

// floats returns how many float32 values a cell holds.
func (c Column) floats() int {
	switch c.Type {
	case Float32:
		return 1
	case List:
		return c.Size
	}
	return 0
}

// Numeric reports whether each cell is one number.
func (c Column) Numeric() bool { return c.Type == Float32 || c.Type == Float64 || c.Type == Integer }

// The kinds of table that hold the samples of one recording or one scan, and are not data sets.
const (
	KindRecording = "recording"
	KindScan      = "scan"
)

// A Schema is all of a table but its rows. A file that another program saved
// may have only the names and types of its columns.
type Schema struct {
	// Kind names the job that made the table.
	Kind string `json:"kind"`
	Seed uint64 `json:"seed"`
	// Settings is a JSON object with all else that shapes the rows:
	// never workers, paths or the time of day.
	Settings json.RawMessage `json:"settings,omitempty"`
	Columns  []Column        `json:"columns"`
	// Shard is nil unless the table is one part of a job that was split.
	Shard *Shard `json:"shard,omitempty"`
}

// Index returns the number of the named column, or −1.
func (s Schema) Index(name string) int {
	return slices.IndexFunc(s.Columns, func(c Column) bool { return c.Name == name })
}

// WithRole returns the numbers of the columns that have a role, in order.
func (s Schema) WithRole(role Role) []int {
	var found []int
	for i, column := range s.Columns {
		if column.Role == role {
			found = append(found, i)
		}
	}
	return found
}

// Numbers returns the numbers of the named columns, or an error that names
// one that is missing or is not numeric.
func (s Schema) Numbers(names []string) ([]int, error) {
	byName := make(map[string]int, len(s.Columns))
	for i, column := range s.Columns {
		byName[column.Name] = i
	}
	found := make([]int, len(names))
	for i, name := range names {
		index, ok := byName[name]
		if !ok {
			return nil, fmt.Errorf("there is no column %q", name)
		}
		if !s.Columns[index].Numeric() {
			return nil, fmt.Errorf("the column %q holds %s, not numbers", name, s.Columns[index].Type)
		}
		found[i] = index
	}
	return found, nil
}

func (s Schema) validate() error {
	if len(s.Columns) == 0 || len(s.Columns) > maxColumns {
		return fmt.Errorf("a table has 1 to %d columns, not %d", maxColumns, len(s.Columns))
	}
	if len(s.Settings) > 0 && !json.Valid(s.Settings) {
		return errors.New("the table's settings are not valid JSON")
	}
	if s.Shard != nil {
		if err := s.Shard.Validate(); err != nil {
			return err
		}
	}
	seen := make(map[string]bool, len(s.Columns))
	for _, column := range s.Columns {
		switch {
		case seen[column.Name]:
			return fmt.Errorf("two columns are named %q\nrename one", column.Name)
		case !column.Numeric() && column.Type != Text && column.Type != List:
			return fmt.Errorf("the column %q has the unknown type %q", column.Name, column.Type)
		case column.Type == List && (column.Size < 1 || column.Size > maxListSize):
			return fmt.Errorf("a list holds 1 to %d values, but the column %q has %d",
				maxListSize, column.Name, column.Size)
		}
		seen[column.Name] = true
	}
	return nil
}

// blockRows returns the rows in each block of a file: about 2 MB of them.
func (s Schema) blockRows() int {
	const blockBytes = 2 << 20
	rowBytes := 0
	for _, column := range s.Columns {
		if n := column.floats(); n > 0 {
			rowBytes += 4 * n
		} else {
			rowBytes += 8
		}
	}
	return max(1, blockBytes/rowBytes)
}

var errNewer = errors.New("update scanemg")

func checkVersion(version int) error {
	if version > formatVersion {
		return fmt.Errorf("the table has format version %d, and this scanemg reads up to version %d\n%w",
			version, formatVersion, errNewer)
	}
	return nil
}
