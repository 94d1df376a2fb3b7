package scans

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/scanemg/scanemg/acquire"
	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/formats"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/advice"
	"github.com/scanemg/scanemg/internal/suggest"
	"github.com/scanemg/scanemg/internal/textable"
)

// Options says what a file does not. A bare matrix needs Rate, Step and Unit; a scan with both axes needs nothing.
type Options struct {
	// Format is empty to detect it, or as for a recording.
	Format string
	// Unit is that of the values: V, mV, µV or nV.
	Unit string
	// Channels picks a MAT variable, or the channels that are the positions, as for a recording.
	Channels []string
	Rate     float64 // Hz
	Step     float64 // mm
	// Rows says whether the file's rows are "samples" or "positions".
	// If it is empty the axes tell, or else the longer one is time.
	Rows string
	// Uneven takes positions that are repeated, missing or unevenly spaced, which are otherwise refused.
	// They are put on an even grid, with Step or else their usual step, and File.Warnings says what was interpolated.
	Uneven bool
}

// The values of Options.Rows.
const (
	rowsAreSamples   = "samples"
	rowsArePositions = "positions"
)

// Validate reports an option that makes no sense for any file.
func (o Options) Validate() error {
	if o.Unit != "" && textable.Microvolts(o.Unit) == 0 {
		return suggest.Unknown("unit", o.Unit, []string{"V", "mV", "uV", "nV"})
	}
	if o.Rows != "" && o.Rows != rowsAreSamples && o.Rows != rowsArePositions {
		return suggest.Unknown("kind of row", o.Rows, []string{rowsAreSamples, rowsArePositions})
	}
	grid := electrode.DefaultGrid()
	grid.Rate, grid.Step = cmp.Or(o.Rate, grid.Rate), cmp.Or(o.Step, grid.Step)
	_, err := formats.Parse(o.Format)
	return cmp.Or(err, grid.Validate())
}

// A sheet is a scan on its way in, with a row for each sample.
type sheet struct {
	content.Array
	// grid lacks a Rate or a Step that the file does not give.
	grid electrode.Grid
	// hasPositions says that grid.First is known; reversed, that the columns run toward −y.
	hasPositions, reversed bool
	// uneven holds the position of each column, in mm, if they make no grid.
	uneven []float64
	// place words where a value stands in the file.
	place func(sample, position int) string
}

// A File is a scan as it was read.
type File struct {
	*electrode.Scan
	// Format and Paths are as for a recording.
	Format string
	Paths  []string
	Notes  Notes
	// Warnings word what reading has changed.
	Warnings []string
}

// Read reads a scan: a table with times and positions, either way round, or a bare matrix in any format of a
// recording. The positions of a bare matrix are centred on zero.
func Read(path string, options Options) (*electrode.Scan, error) {
	file, err := ReadFile(path, options)
	if err != nil {
		return nil, err
	}
	return file.Scan, nil
}

// ReadFile is Read that also tells where the scan came from.
func ReadFile(path string, options Options) (*File, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	file, err := formats.Open(path, options.Format)
	if err != nil {
		return nil, err
	}
	var s sheet
	var description []byte
	if table, ok := withAxes(file); ok && len(options.Channels) == 0 {
		s, err = table.sheet(options)
		if file.Arrow != nil && file.Arrow.Kind == datasets.KindScan {
			description = file.Arrow.Settings
		}
	} else {
		var c *content.Content
		c, err = file.Content()
		if err != nil {
			return nil, err
		}
		s, err = bareSheet(c, options)
		description = c.Description
	}
	result := &File{Format: file.Format, Paths: file.Paths}
	if err == nil {
		err = result.fill(s, description, options)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return result, nil
}

// fill sets a file's scan, notes and warnings.
func (f *File) fill(s sheet, description []byte, options Options) (err error) {
	f.Notes, err = parseNotes(description)
	if err != nil {
		return err
	}
	f.Scan, err = s.scan(options)
	if err != nil || s.uneven == nil {
		return err
	}
	grid, sweeps := f.Grid(), make([]acquire.Sweep, len(s.uneven))
	for p, position := range s.uneven {
		sweeps[p] = acquire.Sweep{Position: position, Samples: make([]float32, grid.Samples)}
		for sample := range grid.Samples {
			sweeps[p].Samples[sample] = f.At(sample, p)
		}
	}
	joined, err := acquire.Join(sweeps, grid.Start, grid.Rate, options.Step)
	if err != nil {
		return err
	}
	f.Scan, f.Warnings, f.Notes.Filled = joined.Scan, joined.Warnings(), append(f.Notes.Filled, joined.Filled...)
	if joined.Repeated > 0 {
		const text = "the sweeps at each repeated position (%d in all) are joined by a robust mean"
		f.Warnings = append(f.Warnings, fmt.Sprintf(text, joined.Repeated))
	}
	return nil
}

// Is reports whether a file holds a scan together with its positions.
func Is(path string) bool {
	if !mayHaveAxes(path) {
		return false
	}
	file, err := formats.Open(path, "")
	if err != nil {
		return false
	}
	if table, ok := withAxes(file); ok {
		return !table.countsPositions()
	}
	c, err := file.Content()
	return err == nil && c.Grid != nil
}

func (s sheet) scan(options Options) (*electrode.Scan, error) {
	grid, unit := s.grid, cmp.Or(options.Unit, s.Unit)
	grid.Samples, grid.Positions = s.Rows, s.Columns
	var lacking []string
	var give advice.Advice
	need := func(lacks bool, what string, option advice.Advice) {
		if !lacks {
			return
		}
		if len(lacking) == 0 {
			give = option.After("give")
		} else {
			give = give.Before(option.String())
		}
		lacking = append(lacking, what)
	}
	need(cmp.Or(options.Rate, grid.Rate) == 0, "sampling rate", advice.ScanRate)
	need(cmp.Or(options.Step, grid.Step) == 0, "step between positions", advice.ScanStep)
	need(textable.Microvolts(unit) == 0, "unit", advice.ScanUnit)
	if len(lacking) > 0 {
		return nil, give.Errorf("the file, read as %d samples at %d positions, does not give the scan's %s",
			s.Rows, s.Columns, strings.Join(lacking, ", "))
	}
	differ := func(stated, given float64) bool {
		return stated != 0 && given != 0 && math.Abs(stated-given) > stated/100
	}
	if differ(grid.Rate, options.Rate) {
		return nil, advice.DropRate.Errorf("the file gives a rate of %g Hz, not %g Hz", grid.Rate, options.Rate)
	}
	if differ(grid.Step, options.Step) {
		return nil, advice.DropStep.Errorf("the file gives a step of %g mm, not %g mm", grid.Step, options.Step)
	}
	grid.Rate, grid.Step = cmp.Or(options.Rate, grid.Rate), cmp.Or(options.Step, grid.Step)
	if !s.hasPositions {
		grid.First = content.Simplest(-grid.Step*float64(grid.Positions-1)/2, 0)
	}
	if err := grid.Validate(); err != nil {
		return nil, err
	}
	scan, scale := electrode.NewScan(grid), textable.Microvolts(unit)
	for sample := range grid.Samples {
		row := scan.Row(sample)
		for position, value := range s.Row(sample) {
			if math.IsNaN(value) {
				return nil, fmt.Errorf("%s: the value is missing, NaN or infinite\n"+
					"a scan needs a number at each time and position", s.place(sample, position))
			}
			value *= scale
			if math.Abs(value) > maxMicrovolts {
				return nil, fmt.Errorf("%s: the value, %g µV, is far beyond any potential\ncheck the file and its unit",
					s.place(sample, position), value)
			}
			if s.reversed {
				position = grid.Positions - 1 - position
			}
			row[position] = float32(value)
		}
	}
	return scan, nil
}

// maxMicrovolts keeps sums of squares within single precision.
const maxMicrovolts = 1e12
