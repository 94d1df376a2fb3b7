package reports

import (
	"io"

	"github.com/scanemg/scanemg/internal/report"
)

// A Report is a finding, with the tables and figures that show it.
type Report report.Sealed

func (r Report) page() report.Page { return report.Sealed(r).Page() }

// Title returns the heading of the page.
func (r Report) Title() string { return r.page().Title }

// Finding returns the result in a sentence or two.
func (r Report) Finding() string { return r.page().Finding }

// WriteHTML writes the page, with its figures in it.
func (r Report) WriteHTML(w io.Writer) error { return r.page().WriteHTML(w) }

// Save writes the page to a file, which appears whole or not at all.
func (r Report) Save(path string) error { return report.Outputs{HTML: path}.Write(r.page()) }

// SaveFigures writes a file of each figure to a folder, all or none. The format is "svg" or "png".
func (r Report) SaveFigures(folder, format string) error {
	parsed, err := report.ParseFormat(format)
	if err != nil {
		return err
	}
	return report.Outputs{Figures: folder, Format: parsed}.Write(r.page())
}
