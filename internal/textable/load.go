package textable

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/internal/input"
)

// Load is input.Read for a table whose header has the keys, as for ParseTable.
// It refuses a large file that is no such table from its first bytes.
func Load(path string, keys ...string) ([]byte, error) {
	head, _, isLarge := input.Preview(path)
	if isLarge && !HoldsWorkbook(path, head) {
		if err := checkTable(path, head, keys); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	return input.Read(path)
}

func checkTable(path string, head []byte, keys []string) error {
	head = WholeLines(head)
	hasDigits, damage := bytes.ContainsAny(head, "0123456789"), CheckMiddle(path, head)
	_, err := ParseTable(head, keys...)
	if err == nil && len(keys) == 0 && !hasDigits {
		return errNoNumbers
	}
	return cmp.Or(err, damage)
}

// CheckMiddle reports a file that starts as text and goes on as something else.
func CheckMiddle(path string, head []byte) error {
	if middle := input.Middle(path); wideEncoding(head) == nil && !IsText(middle) {
		return errors.New("the file starts as text, and goes on as binary data\nit is damaged: copy it again")
	}
	return nil
}

// HoldsWorkbook is IsWorkbook for a file of which only the head has been read.
func HoldsWorkbook(path string, head []byte) bool {
	if !bytes.HasPrefix(head, []byte(zipMagic)) || IsWorkbook(head) {
		return IsWorkbook(head)
	}
	archive, err := zip.OpenReader(path)
	if err != nil {
		return input.Extension(path) == "xlsx" && strings.HasSuffix(strings.ToLower(path), ".gz")
	}
	defer archive.Close()
	return slices.ContainsFunc(archive.File,
		func(part *zip.File) bool { return strings.HasPrefix(part.Name, workbookPart) })
}

// WholeLines returns the head of a text without its last line, which may be cut short; or, if
// it has only one, without its last cell.
func WholeLines(head []byte) []byte {
	end := bytes.LastIndexAny(head, "\r\n")
	if end < len(head)/2 {
		end = bytes.LastIndexAny(head, separators)
	}
	if end < 0 {
		return head
	}
	if wideEncoding(head) != nil {
		end &^= 1 // both bytes of the character, in either order
	}
	return head[:end]
}
