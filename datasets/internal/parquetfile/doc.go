// Package parquetfile reads and writes Parquet files as Arrow records, so that it serves wherever arrowfile does.
//
// It puts together parquet-go's descriptions and encodings, a page at a time. That library's own reader is not used:
// it allocates whatever a file claims, and never returns from a damaged LZ4 page.
//
// Columns are flat, or lists of one kind of value. What Parquet has no place for (a column's unit and role, the size
// of its lists, durations) is in the Arrow schema under the key ARROW:schema, as pyarrow and polars keep it.
//
// The checksums form a seal before the footer, where no other reader looks:
//
//	CRC-32C of each row group | of the footer | "SCANEMG1"
package parquetfile

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"unicode"
)

// Magic starts and ends a Parquet file.
const Magic = "PAR1"

// Starts reports whether a file's first bytes are Parquet's, and not those of
// text whose first heading is PAR1 or PAR10.
func Starts(head []byte) bool {
	rest, found := bytes.CutPrefix(head, []byte(Magic))
	notText := func(r rune) bool { return r < ' ' && !unicode.IsSpace(r) }
	return found && (len(rest) < 4 || bytes.ContainsFunc(rest[:4], notText))
}

const (
	sealMagic      = "SCANEMG1"
	arrowSchemaKey = "ARROW:schema"
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func errDamaged(cause string) error {
	return fmt.Errorf("the Parquet file is damaged: %s\nmake or copy it again", cause)
}

// catch turns a panic, such as that of an index past a page's end, into an error.
func catch(err *error) {
	if fault := recover(); fault != nil {
		*err = errDamaged(fmt.Sprintf("%.200v", fmt.Sprint(fault)))
	}
}
