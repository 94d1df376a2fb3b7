package formats

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/wfdb"
	"github.com/scanemg/scanemg/internal/advice"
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
		_, err := os.Stat(header)
		if err == nil && slices.Contains(wfdb.Files(input.Head(header, 1<<20)), filepath.Base(plain)) {
			return header, true
		}
	}
	return "", false
}

// container returns the format that the user gave, or else tells it from the content, and then from the extension.
func (in source) container() (*Entry, error) {
	if in.Name != "" {
		return lookUp(in.Name), nil
	}
	text := lookUp("text")
	if textable.HoldsWorkbook(in.path, in.data) {
		return text, nil
	}
	for _, entry := range table {
		if entry.container != nil && entry.container.is != nil && entry.container.is(in.data) {
			return entry, nil
		}
	}
	if err := foreign(in.data, in.path); err != nil {
		return nil, err
	}
	byExtension, _ := Parse(input.Extension(in.path))
	switch name := byExtension.Name; {
	case name == "wfdb" || name == "edf" && bytes.HasPrefix(in.data, []byte("0       ")):
		return lookUp(name), nil
	case textable.IsText(in.data):
		return text, nil
	case name != "" && name != "text" && name != "raw":
		return lookUp(name), nil // whose reader says what is wrong
	}
	return nil, advice.GiveRawLayout.Errorf("the file is binary, and in no format that scanemg knows")
}
