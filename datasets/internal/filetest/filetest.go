// Package filetest makes the files that the tests of every reader share.
package filetest

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// Write makes a file in a new folder, and returns its path.
func Write[T string | []byte](t testing.TB, name string, content T) string {
	t.Helper()
	return Beside(t, filepath.Join(t.TempDir(), name), name, content)
}

// Beside makes a file in the folder of another, and returns its path.
func Beside[T string | []byte](t testing.TB, other, name string, content T) string {
	t.Helper()
	path := filepath.Join(filepath.Dir(other), name)
	Check(t, os.WriteFile(path, []byte(content), 0o666))
	return path
}

// Read returns a file's content.
func Read(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	Check(t, err)
	return data
}

// Check ends the test if there is an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// WantError fails the test unless the error holds each of the parts.
func WantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("want an error with %q, got: %v", part, err)
			return
		}
	}
}

// Allocated returns the bytes that work allocates. No other test may run meanwhile.
func Allocated(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// Gzip compresses data.
func Gzip(data []byte) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	w.Write(data)
	w.Close()
	return packed.Bytes()
}

var decimal = regexp.MustCompile(`^-?\d+\.\d+(e-?\d+)?$`)

// Forms returns a clean CSV table in each of the ways in which people save it.
// The table's cells must be filled, and hold no space or separator.
func Forms(t testing.TB, clean string) map[string][]byte {
	rows, err := csv.NewReader(strings.NewReader(clean)).ReadAll()
	Check(t, err)
	join := func(separator, lineEnd string, change func(string) string) (text string) {
		for _, row := range rows {
			cells := make([]string, len(row))
			for i, cell := range row {
				cells[i] = change(cell)
			}
			text += strings.Join(cells, separator) + lineEnd
		}
		return text
	}
	same := func(cell string) string { return cell }
	comma := func(cell string) string {
		return decimal.ReplaceAllStringFunc(cell, strings.NewReplacer(".", ",").Replace)
	}
	encode := func(e encoding.Encoding, text string) string {
		encoded, err := e.NewEncoder().String(text)
		Check(t, err)
		return encoded
	}
	header, body, _ := strings.Cut(clean, "\n")
	forms := map[string][]byte{}
	for name, text := range map[string]string{
		"clean":                  clean,
		"mark":                   "\ufeff" + clean,
		"UTF-16":                 encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), join("\t", "\r\n", same)),
		"UTF-16, big-endian":     encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
		"UTF-16, no mark":        encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean),
		"Windows-1252":           encode(charmap.Windows1252, "# señal\n"+clean),
		"semicolons":             join(";", "\n", same),
		"tabs":                   join("\t", "\n", same),
		"spaces":                 join("   ", "\n", same),
		"padded":                 join(" , ", " \n", same),
		"decimal commas":         join(";", "\r\n", comma),
		"decimal commas, tabs":   join("\t", "\n", comma),
		"decimal commas, spaces": join(" ", "\n", comma),
		"decimal commas, quoted": join(",", "\n", func(cell string) string { return `"` + comma(cell) + `"` }),
		"CR":                     join(",", "\r", same),
		"no last line end":       strings.TrimSpace(clean),
		"trailing separators":    join(",", ",,\n", same),
		"empty rows":             "\n" + join(",", "\n,,\n\n", same),
		"title":                  "Session 3, left arm\nExported 2024-05-01\n\n" + clean,
		"comments":               "# made by hand\n" + header + "\n% checked\n" + body + "# end\n",
		"named separator":        "sep=;\n" + join(";", "\n", comma),
		"gzip":                   string(Gzip([]byte(clean))),
		"workbook":               workbook(t, rows),
	} {
		forms[name] = []byte(text)
	}
	return forms
}

func workbook(t testing.TB, rows [][]string) string {
	book := excelize.NewFile()
	defer book.Close()
	for y, row := range rows {
		for x, cell := range row {
			name, _ := excelize.CoordinatesToCellName(x+1, y+1)
			if number, err := strconv.ParseFloat(cell, 64); err == nil {
				Check(t, book.SetCellFloat("Sheet1", name, number, -1, 64))
			} else {
				Check(t, book.SetCellStr("Sheet1", name, cell))
			}
		}
	}
	saved, err := book.WriteToBuffer()
	Check(t, err)
	return saved.String()
}
