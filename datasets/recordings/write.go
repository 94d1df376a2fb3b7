package recordings

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/formats"
	"github.com/scanemg/scanemg/datasets/internal/wfdb"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/atomicfile"
)

// writerOf returns the writer that an extension stands for, or nil.
func writerOf(extension string) *formats.Writer {
	for _, entry := range formats.All() {
		if entry.Writer != nil && slices.Contains(entry.Writer.Extensions, extension) {
			return entry.Writer
		}
	}
	return nil
}

// singleFileExtensions lists the usual extension of each format of one file.
func singleFileExtensions() (extensions []string) {
	for _, entry := range formats.All() {
		if entry.Writer != nil && entry.Writer.Write != nil {
			extensions = append(extensions, entry.Writer.Extensions[0])
		}
	}
	return extensions
}

// Encode writes a recording in a format of one file: csv, arrow, parquet, npy, edf or wav.
func Encode(out io.Writer, format string, recording *electrode.Recording) error {
	writer := writerOf(format)
	if writer == nil || writer.Write == nil {
		return fmt.Errorf("cannot write a recording as %q\nthe formats are %s", format,
			strings.Join(singleFileExtensions(), ", "))
	}
	if err := checkWritable(writer, recording); err != nil {
		return err
	}
	return writer.Write(out, recording)
}

// EncodeWFDB writes the two parts of a WFDB record, which belong in NAME.hea and NAME.dat.
func EncodeWFDB(header, samples io.Writer, name string, recording *electrode.Recording) error {
	if err := checkWritable(writerOf("hea"), recording); err != nil {
		return err
	}
	return wfdb.Write(header, samples, name, recording)
}

func checkWritable(writer *formats.Writer, recording *electrode.Recording) error {
	if len(recording.Channels) == 0 ||
		slices.ContainsFunc(recording.Channels, func(c electrode.Channel) bool { return len(c.Samples) == 0 }) {
		return errors.New("the recording has no samples")
	}
	if writer.NeedsRate {
		return RequireRate(recording)
	}
	return nil
}

// Outputs returns the format that a path's extension stands for, and the files that Write makes for it.
func Outputs(path string) (format string, paths []string, err error) {
	stem, writer := strings.TrimSuffix(path, filepath.Ext(path)), writerFor(path)
	switch {
	case writer == nil:
		return "", nil, fmt.Errorf("cannot write a recording as %s\nend the name in .%s, or .hea for WFDB", path,
			strings.Join(singleFileExtensions(), ", ."))
	case writer.Write == nil:
		folder, name := filepath.Split(stem)
		return "wfdb", []string{folder + wfdb.RecordName(name) + ".dat", stem + ".hea"}, nil
	}
	return writer.Extensions[0], []string{path}, nil
}

func writerFor(path string) *formats.Writer {
	return writerOf(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
}

// Losses lists the names, units and annotations of a recording that Write would change or leave out, each after the
// path.
func Losses(path string, recording *electrode.Recording) (losses []string) {
	writer := writerFor(path)
	if writer == nil {
		return nil
	}
	if writer.Changes != nil {
		for _, change := range writer.Changes(recording) {
			losses = append(losses, path+": "+change)
		}
	}
	if n := len(recording.Annotations); n > 0 && writer.DropsAnnotations {
		losses = append(losses, fmt.Sprintf(
			"%s has no place for the recording's annotations (%d)\nwrite EDF or Arrow to keep them", path, n))
	}
	return losses
}

// Write writes a recording, whole or not at all, in the format of the path's extension.
// A path that ends in .hea makes a WFDB record, with a .dat file beside it.
func Write(path string, recording *electrode.Recording) error {
	format, paths, err := Outputs(path)
	if err != nil {
		return err
	}
	if format != "wfdb" {
		return atomicfile.Write(path, func(out io.Writer) error { return Encode(out, format, recording) })
	}
	var files atomicfile.Set
	defer files.Discard()
	samples, err := files.Create(paths[0])
	if err != nil {
		return err
	}
	header, err := files.Create(paths[1])
	if err != nil {
		return err
	}
	if err := EncodeWFDB(header, samples, strings.TrimSuffix(filepath.Base(paths[0]), ".dat"), recording); err != nil {
		return err
	}
	return files.Commit()
}
