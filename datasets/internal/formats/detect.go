package formats

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/arrowfile"
	"github.com/scanemg/scanemg/datasets/internal/card"
	"github.com/scanemg/scanemg/datasets/internal/edf"
	"github.com/scanemg/scanemg/datasets/internal/mat"
	"github.com/scanemg/scanemg/datasets/internal/npy"
	"github.com/scanemg/scanemg/datasets/internal/wav"
	"github.com/scanemg/scanemg/datasets/internal/wfdb"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/textable"
)

// wfdbHeader finds the header of a record that is given by its name or by one of its signal files.
func wfdbHeader(path string) (header string, ok bool) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return path + ".hea", wfdb.Is(input.Head(path+".hea", 4096))
	}
	plain := strings.TrimSuffix(path, ".gz")
	stem := strings.TrimSuffix(plain, filepath.Ext(plain))
	for _, header := range []string{stem + ".hea", stem + ".hea.gz"} {
		if _, err := os.Stat(header); err == nil && slices.Contains(wfdb.Files(input.Head(header, 1<<20)), filepath.Base(plain)) {
			return header, true
		}
	}
	return "", false
}

// detect tells a format from the content, and then from the extension.
func detect(data []byte, path string) (string, error) {
	switch {
	case bytes.HasPrefix(data, []byte(arrowfile.Magic)):
		return "arrow", nil
	case bytes.HasPrefix(data, []byte(npy.Magic)):
		return "npy", nil
	case mat.Is(data) || bytes.HasPrefix(data, []byte("MATLAB 5.")):
		return "mat", nil
	case wav.Is(data):
		return "wav", nil
	case edf.Is(data):
		return "edf", nil
	case textable.IsWorkbook(data):
		return "text", nil
	case wfdb.Is(data):
		return "wfdb", nil
	case card.Is(data):
		return "card", nil
	}
	if err := foreign(data, path); err != nil {
		return "", err
	}
	byExtension, _ := Parse(input.Extension(path))
	switch name := byExtension.Name; {
	case name == "wfdb" || name == "edf" && bytes.HasPrefix(data, []byte("0       ")):
		return name, nil
	case textable.IsText(data):
		return "text", nil
	case name != "" && name != "text" && name != "raw":
		return name, nil // whose reader says what is wrong
	}
	return "", errors.New("the file is binary, and in no format that scanemg knows\nfor raw samples give their layout, such as --format int16le:8, and --rate")
}
