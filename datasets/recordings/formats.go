package recordings

import "github.com/scanemg/scanemg/datasets/internal/formats"

// A Format is a format of file, or the layout in which one program exports text or MAT files.
type Format struct {
	// Name is what Options.Format takes, but for raw binary, whose type and channels stand in its place.
	Name  string
	Title string
	// IsLayout tells a layout from a format.
	IsLayout bool
	// RealFile says that the reader has been checked against a file from the program or the device itself.
	RealFile bool
	// Extension, unless empty, is the one that makes Write use the format.
	Extension string
}

// Formats lists all that is read: the formats, and then the layouts.
func Formats() []Format {
	var list []Format
	for _, entry := range formats.All() {
		format := Format{Name: entry.Name, Title: entry.Title, IsLayout: entry.IsLayout(), RealFile: entry.RealFile}
		if entry.Writer != nil {
			format.Extension = "." + entry.Writer.Extensions[0]
		}
		list = append(list, format)
	}
	return list
}
