package explorer

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/datasets/scans"
)

// Limits on a user's scan. A rig's has about 200,000 values, and 2 MB as text.
const (
	maxUpload = 16 << 20 // bytes
	maxValues = 2_000_000
)

// readUpload reads a user's scan. The query gives its name, and what a bare matrix does not say.
func readUpload(body io.Reader, query url.Values) (subject, error) {
	name := cmp.Or(query.Get("name"), "the file")
	options, flags, err := readingOptions(query)
	if err != nil {
		return subject{}, err
	}
	file, err := readScan(body, name, options)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return subject{}, fmt.Errorf("%s is over the page's limit of %d MB\n%s", name, maxUpload>>20, useCommands)
	}
	if err != nil {
		return subject{}, err
	}
	grid := file.Grid()
	if count := grid.Samples * grid.Positions; count > maxValues {
		return subject{}, fmt.Errorf("%s has %d values, and the page takes %d\n%s", name, count, maxValues, useCommands)
	}
	if query.Has("invert") {
		file.Scale(-1)
		flags = append(flags, "--invert")
	}
	if strings.HasPrefix(name, "-") { // or a command would take it for a flag
		name = "./" + name
	}
	return subject{file: file, arguments: append([]string{name}, flags...)}, nil
}

const useCommands = "use the commands profile, estimate and reconstruct"

// readingOptions returns the options of a query, and the flags that give the same.
func readingOptions(query url.Values) (options scans.Options, flags []string, err error) {
	options = scans.Options{Unit: query.Get("unit"), Rows: query.Get("rows"), Uneven: true}
	numbers := map[string]*float64{"rate": &options.Rate, "step": &options.Step}
	for _, key := range []string{"rate", "step", "unit", "rows"} {
		text := query.Get(key)
		if text == "" {
			continue
		}
		flags = append(flags, "--"+key, text)
		if numbers[key] == nil {
			continue
		}
		*numbers[key], err = strconv.ParseFloat(text, 64)
		if err != nil {
			return options, nil, fmt.Errorf("the %s must be a number, not %q", key, text)
		}
	}
	return options, flags, options.Validate()
}

// readScan puts the body alone in a new folder, under a name of our own. So its content alone tells
// its format, and no name, in the request or in the file, leads to another file.
func readScan(body io.Reader, name string, options scans.Options) (*scans.File, error) {
	content, err := io.ReadAll(body)
	if err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp("", "scanemg-explore-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "upload")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		return nil, err
	}
	file, err := scans.ReadFile(path, options)
	if err != nil {
		return nil, errors.New(strings.ReplaceAll(err.Error(), path, name))
	}
	return file, nil
}
