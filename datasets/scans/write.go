package scans

import (
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/internal/npy"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/atomicfile"
	"github.com/scanemg/scanemg/internal/textable"
)

const timeHeading = "time_ms"

// FormatOf returns the format that a path's extension stands for. Without an extension it is csv.
func FormatOf(path string) (string, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv", ".txt", "":
		return "csv", nil
	case ".arrow", ".feather":
		return "arrow", nil
	case ".parquet", ".pq":
		return "parquet", nil
	case ".npy":
		return "npy", nil
	}
	return "", fmt.Errorf("cannot write a scan as %s\nend the name in .csv, .arrow, .parquet or .npy", path)
}

// Write writes a scan, whole or not at all, in the format of the path's extension.
func Write(path string, scan *electrode.Scan) error { return WriteNoted(path, scan, Notes{}) }

// WriteNoted is Write that also stores notes, if the format has a place for them.
func WriteNoted(path string, scan *electrode.Scan, notes Notes) error {
	format, err := FormatOf(path)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(out io.Writer) error { return EncodeNoted(out, format, scan, notes) })
}

// Encode writes a scan as csv, arrow, parquet or npy, with a row of µV for each sample.
func Encode(out io.Writer, format string, scan *electrode.Scan) error {
	return EncodeNoted(out, format, scan, Notes{})
}

// EncodeNoted is Encode that also stores notes, if the format has a place for them.
func EncodeNoted(out io.Writer, format string, scan *electrode.Scan, notes Notes) error {
	description, err := describe(scan.Grid(), notes)
	if err != nil {
		return err
	}
	switch format {
	case "csv":
		return encodeCSV(out, scan)
	case "arrow":
		return encodeTable(out, datasets.NewWriter, scan, description)
	case "parquet":
		return encodeTable(out, datasets.NewParquetWriter, scan, description)
	case "npy":
		return npy.WriteScan(out, scan, description)
	}
	return fmt.Errorf("cannot write a scan as %q\nthe formats are csv, arrow, parquet and npy", format)
}

func encodeCSV(out io.Writer, scan *electrode.Scan) error {
	w, grid := textable.NewWriter(out), scan.Grid()
	w.Text(timeHeading)
	for position := range grid.Positions {
		w.Float64(grid.Position(position))
	}
	w.EndRow() // Flush returns any error
	for sample := range grid.Samples {
		w.Float64(grid.Time(sample))
		for _, value := range scan.Row(sample) {
			w.Float32(value)
		}
		w.EndRow()
	}
	return w.Flush()
}

type newWriter func(io.Writer, datasets.Schema) (*datasets.Writer, error)

func encodeTable(out io.Writer, start newWriter, scan *electrode.Scan, description []byte) error {
	grid := scan.Grid()
	schema := datasets.Schema{Kind: datasets.KindScan, Settings: description}
	schema.Columns = []datasets.Column{{Name: timeHeading, Unit: "ms", Role: datasets.Time, Type: datasets.Float64}}
	for position := range grid.Positions {
		name := strconv.FormatFloat(grid.Position(position), 'f', -1, 64)
		schema.Columns = append(schema.Columns, datasets.Column{
			Name: name, Unit: "µV", Role: datasets.Signal, Type: datasets.Float32,
		})
	}
	table := datasets.NewTable(schema, 0)
	for sample := range grid.Samples {
		table.AppendRows(scan.Row(sample))
		table.Float64s(0)[sample] = grid.Time(sample)
	}
	w, err := start(out, schema)
	if err != nil {
		return err
	}
	if err := w.Write(table); err != nil {
		return err
	}
	return w.Close()
}
