package formats

import (
	"io"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/edf"
	"github.com/scanemg/scanemg/internal/textable"
)

// Defer decodes a plain EDF or BDF file, but for the samples of its signals, which it returns by name.
// It reports false for any other file, and for one with a fault, which Open then words.
func Defer(file io.ReaderAt, size int64, path, formatName, codePage string) (
	_ *content.Content, _ map[string]content.Stored, ok bool,
) {
	format, formatErr := Parse(formatName)
	page, pageErr := textable.ParseCodePage(codePage)
	if _, isWFDB := wfdbHeader(path); formatErr != nil || pageErr != nil || isWFDB {
		return nil, nil, false
	}
	head := make([]byte, min(size, 4096))
	if n, _ := file.ReadAt(head, 0); n < len(head) || !edf.Is(head) || format.Name != "" && format.Name != "edf" {
		return nil, nil, false
	}
	c, all, err := edf.Open(file, size, page)
	if err != nil {
		return nil, nil, false
	}
	nameApart(c.Channels)
	stored := map[string]content.Stored{}
	for i := range c.Channels {
		channel := &c.Channels[i]
		_, isTaken := stored[channel.Name]
		if isTaken {
			return nil, nil, false
		}
		// It takes the samples to tell whether any other channel is a marker or a label.
		if channel.Unit != "" && content.UseOf(*channel) == content.SignalColumn && all[i].Length > 0 {
			stored[channel.Name] = all[i]
			continue
		}
		channel.Samples, err = all[i].Load(nil)
		if err != nil {
			return nil, nil, false
		}
	}
	c, err = (&File{Paths: []string{path}, Format: c.Format, other: c}).Content()
	return c, stored, err == nil
}
