package datasets

import (
	"bytes"
	"io"

	"github.com/scanemg/scanemg/datasets/internal/arrowfile"
	"github.com/scanemg/scanemg/datasets/internal/parquetfile"
)

// The formats in which a table is written.
const (
	formatArrow   = "arrow"
	formatParquet = "parquet"
	formatCSV     = "csv"
)

// headBytes is how much of a file tells its format.
const headBytes = 8

func headOf(file io.ReaderAt) []byte {
	head := make([]byte, headBytes)
	n, _ := file.ReadAt(head, 0) // what cannot be read has no format
	return head[:n]
}

// binaryFormat returns the format of a file that starts so, or "" for one that is neither Arrow nor Parquet.
func binaryFormat(head []byte) string {
	switch {
	case bytes.HasPrefix(head, []byte(arrowfile.Magic)):
		return formatArrow
	case parquetfile.Starts(head):
		return formatParquet
	}
	return ""
}
