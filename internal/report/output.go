package report

import (
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/scanemg/scanemg/internal/atomicfile"
	"github.com/scanemg/scanemg/internal/suggest"
)

// A Format is a file format for figures. The zero value means SVG.
type Format string

// The formats of saved figures.
const (
	SVG Format = "svg"
	PNG Format = "png"
)

// ParseFormat returns the format of that name.
func ParseFormat(name string) (Format, error) {
	if format := Format(strings.ToLower(name)); format == SVG || format == PNG {
		return format, nil
	}
	return "", suggest.Unknown("figure format", name, []string{string(SVG), string(PNG)})
}

// Outputs says where a report goes. An empty path is not written.
type Outputs struct {
	HTML    string // the report's file
	Figures string // a folder for a file of each figure
	Format  Format
}

// Wanted reports whether there is anything to write, and so a page to build.
func (o Outputs) Wanted() bool { return o.HTML != "" || o.Figures != "" }

// Check reports, before the work, an output that cannot be written or that
// would replace one of the other files. It leaves nothing behind.
func (o Outputs) Check(others ...string) error {
	var probe atomicfile.Set
	defer probe.Discard()
	if o.Figures != "" {
		if err := probe.Folder(o.Figures); err != nil {
			return err
		}
	}
	if o.HTML == "" {
		return nil
	}
	return atomicfile.Check(o.HTML, others...)
}

// Write writes the page and its figures, all or none.
func (o Outputs) Write(page Page) error {
	var set atomicfile.Set
	defer set.Discard()
	if err := o.Add(&set, page); err != nil {
		return err
	}
	return set.Commit()
}

// Add adds the page and its figures to a set of outputs, which the caller commits.
func (o Outputs) Add(set *atomicfile.Set, page Page) error {
	if o.Figures != "" {
		if err := o.addFigures(set, page); err != nil {
			return err
		}
	}
	if o.HTML == "" {
		return nil
	}
	return set.Write(o.HTML, page.WriteHTML)
}

func (o Outputs) addFigures(set *atomicfile.Set, page Page) error {
	if err := set.Folder(o.Figures); err != nil {
		return err
	}
	if o.Format == "" {
		o.Format = SVG
	}
	taken := map[string]bool{}
	for _, figure := range page.Figures() {
		name := fileName(figure.Name)
		for n := 2; taken[name]; n++ {
			name = fmt.Sprintf("%s-%d", fileName(figure.Name), n)
		}
		taken[name] = true
		path := filepath.Join(o.Figures, name+"."+string(o.Format))
		if err := set.Write(path, func(w io.Writer) error { return figure.Write(w, o.Format) }); err != nil {
			return err
		}
	}
	return nil
}

// Figures returns the page's figures, in order.
func (p Page) Figures() []Figure {
	var figures []Figure
	for _, section := range p.Sections {
		for _, block := range section.Blocks {
			switch figure := block.(type) {
			case Figure:
				figures = append(figures, figure)
			case *Figure:
				figures = append(figures, *figure)
			}
		}
	}
	return figures
}

var unsafeInName = regexp.MustCompile(`[^a-z0-9_]+`)

// fileName makes a name, which may come from a user's file, safe on every system.
func fileName(name string) string {
	const longest = 80
	name = strings.Trim(unsafeInName.ReplaceAllString(strings.ToLower(name), "-"), "-")
	if name == "" {
		return "figure"
	}
	return name[:min(len(name), longest)]
}
