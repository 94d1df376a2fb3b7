package recordings

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/datasets/internal/edf"
	"github.com/scanemg/scanemg/datasets/internal/npy"
	"github.com/scanemg/scanemg/datasets/internal/tabular"
	"github.com/scanemg/scanemg/datasets/internal/wav"
	"github.com/scanemg/scanemg/datasets/internal/wfdb"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/atomicfile"
)

var encoders = map[string]func(io.Writer, *electrode.Recording) error{
	"csv": delimited.Write, "arrow": tabular.Write, "npy": npy.Write, "edf": edf.Write, "wav": wav.Write,
}

// Encode writes a recording in a format of one file: csv, arrow, npy, edf or wav.
func Encode(out io.Writer, format string, recording *electrode.Recording) error {
	encode, ok := encoders[format]
	if !ok {
		return fmt.Errorf("cannot write a recording as %q\nthe formats are csv, arrow, npy, edf and wav", format)
	}
	if err := checkWritable(format, recording); err != nil {
		return err
	}
	return encode(out, recording)
}

// EncodeWFDB writes the two parts of a WFDB record, which belong in NAME.hea and NAME.dat.
func EncodeWFDB(header, samples io.Writer, name string, recording *electrode.Recording) error {
	if err := checkWritable("wfdb", recording); err != nil {
		return err
	}
	return wfdb.Write(header, samples, name, recording)
}

func checkWritable(format string, recording *electrode.Recording) error {
	if len(recording.Channels) == 0 || slices.ContainsFunc(recording.Channels, func(c electrode.Channel) bool { return len(c.Samples) == 0 }) {
		return errors.New("the recording has no samples")
	}
	if format == "edf" || format == "wav" || format == "wfdb" {
		return RequireRate(recording)
	}
	return nil
}

// Outputs returns the format that a path's extension stands for, and the files that Write makes for it.
func Outputs(path string) (format string, paths []string, err error) {
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	switch format = strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")); {
	case format == "hea" || format == "dat":
		return "wfdb", []string{stem + ".dat", stem + ".hea"}, nil
	case format == "feather":
		format = "arrow"
	case encoders[format] == nil:
		return "", nil, fmt.Errorf("cannot write a recording as %s\nend the name in .csv, .arrow, .npy, .edf, .wav, or .hea for WFDB", path)
	}
	return format, []string{path}, nil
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
	if err := EncodeWFDB(header, samples, strings.TrimSuffix(filepath.Base(paths[1]), ".hea"), recording); err != nil {
		return err
	}
	return files.Commit()
}
