package textable

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/scanemg/scanemg/internal/input"
)

// maxWorkbookCells counts empty cells too, as one far-off cell makes a sheet huge.
const maxWorkbookCells = 50_000_000

const (
	zipMagic     = "PK\x03\x04"
	workbookPart = "xl/workbook"
)

// IsWorkbook reports whether data is an .xlsx file.
func IsWorkbook(data []byte) bool {
	return bytes.HasPrefix(data, []byte(zipMagic)) && bytes.Contains(data, []byte(workbookPart))
}

// workbookText returns the visible sheet with the most cells, as lines of cells between semicolons.
func workbookText(data []byte) (text []byte, err error) {
	damaged := func(cause string) error {
		return fmt.Errorf("the workbook is damaged or truncated (%.100s)\nsave it again, as .xlsx or CSV", cause)
	}
	defer func() {
		if fault := recover(); fault != nil {
			err = damaged(fmt.Sprint(fault))
		}
	}()
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err.Error())
	}
	budget := input.Budget(int64(len(data)))
	left := uint64(budget)
	for _, part := range archive.File {
		if part.UncompressedSize64 > left {
			return nil, input.ErrUnpacksTooFar
		}
		left -= part.UncompressedSize64
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		RawCellValue: true, UnzipSizeLimit: budget, UnzipXMLSizeLimit: budget,
	})
	if err != nil {
		return nil, damaged(err.Error())
	}
	defer book.Close()
	var largest sheet
	for _, name := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(name); !visible {
			continue
		}
		s, err := readSheet(book, name, budget)
		if err == errSheetTooLarge {
			return nil, err
		} else if err != nil {
			return nil, damaged(err.Error())
		}
		s.name = name
		if s.filled > largest.filled {
			largest = s
		}
	}
	if err := largest.spellDates(book); err != nil {
		return nil, damaged(err.Error())
	}
	return largest.text(), nil
}

var errSheetTooLarge = errors.New("the sheet is past the limit of 50 million cells, or of 100 times the file's size\n" +
	"save it as CSV")

type sheet struct {
	name          string
	rows          [][]string
	width, filled int
}

func readSheet(book *excelize.File, name string, budget int64) (s sheet, err error) {
	rows, err := book.Rows(name)
	if err != nil {
		return s, err
	}
	defer rows.Close()
	for rows.Next() {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return s, err
		}
		s.rows, s.width = append(s.rows, cells), max(s.width, len(cells))
		for _, cell := range cells {
			budget -= int64(len(cell))
			s.filled += min(len(cell), 1)
		}
		if budget < 0 || len(s.rows) > excelize.TotalRows || len(s.rows)*s.width > maxWorkbookCells {
			return s, errSheetTooLarge
		}
	}
	return s, rows.Error()
}

// shownAsDate matches how a spreadsheet shows a date or a time, and no number.
var shownAsDate = regexp.MustCompile(`\d:\d\d|\d[-/.]\w+[-/.]\d`)

// spellDates rewrites cells of dates and times, which are stored as days, as text. The first rows show which they are.
func (s sheet) spellDates(book *excelize.File) error {
	const enoughRows = 100
	if s.filled == 0 {
		return nil
	}
	rows, err := book.Rows(s.name)
	if err != nil {
		return err
	}
	defer rows.Close()
	isDate := make([]bool, s.width)
	for row, cells := range s.rows {
		if row < enoughRows && rows.Next() {
			shown, _ := rows.Columns(excelize.Options{RawCellValue: false})
			for i := range min(len(shown), len(cells)) {
				isDate[i] = shown[i] != cells[i] && shownAsDate.MatchString(shown[i]) || isDate[i] && cells[i] == ""
			}
		}
		for i := range cells {
			if isDate[i] {
				cells[i] = spellDate(cells[i])
			}
		}
	}
	return nil
}

// spellDate returns a number of days since 1899-12-30 as a date and a time, to the microsecond.
func spellDate(cell string) string {
	days, err := strconv.ParseFloat(cell, 64)
	if err != nil || !(days >= 0 && days < 3e6) {
		return cell
	}
	whole, part := math.Modf(days)
	microseconds := time.Duration(math.Round(part * 86400e6))
	moment := time.Date(1899, 12, 30+int(whole), 0, 0, 0, 0, time.UTC).Add(microseconds * time.Microsecond)
	return moment.Format("2006-01-02T15:04:05.999999")
}

func (s sheet) text() []byte {
	// Lines must keep the numbers of their rows.
	quote := strings.NewReplacer(`"`, `""`, "\r", " ", "\n", " ")
	margin := s.width // empty columns on the left
	for _, cells := range s.rows {
		for i := range min(margin, len(cells)) {
			if cells[i] != "" {
				margin = min(margin, i)
			}
		}
	}
	var text []byte
	for _, cells := range s.rows {
		for i := margin; i < s.width; i++ {
			if i < len(cells) && strings.ContainsAny(cells[i], ";\"\r\n") {
				text = fmt.Appendf(text, `"%s"`, quote.Replace(cells[i]))
			} else if i < len(cells) {
				text = append(text, cells[i]...)
			}
			if i < s.width-1 {
				text = append(text, ';')
			}
		}
		text = append(text, '\n')
	}
	return text
}
