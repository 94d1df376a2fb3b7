package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/acquire"
	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

// gridFlags state the grid that convert puts a scan on.
type gridFlags struct {
	cmd              *cobra.Command
	corridor, window model.Range
	step, rate       float64
}

func (g *gridFlags) add(cmd *cobra.Command) {
	g.cmd = cmd
	flags := cmd.Flags()
	flags.Var(spanFlag{&g.corridor.Low, &g.corridor.High}, "corridor", "crop a scan to these positions, in mm")
	flags.Var(spanFlag{&g.window.Low, &g.window.High}, "window",
		"crop a scan to these times, in ms; the last is left out")
	flags.Float64Var(&g.step, "to-step", 0, "resample a scan to this step, in `mm`")
	flags.Float64Var(&g.rate, "to-rate", 0, "resample a scan to this rate, in `Hz`")
	cmd.Flag("corridor").DefValue, cmd.Flag("window").DefValue = "", ""
}

// given returns the name of one of the flags that was given, if any was.
func (g *gridFlags) given() string {
	names := []string{"corridor", "window", "to-step", "to-rate", ""}
	return names[slices.IndexFunc(names, func(name string) bool { return name == "" || g.cmd.Flags().Changed(name) })]
}

// apply returns the grid with the changes that the flags ask for.
func (g *gridFlags) apply(grid electrode.Grid) (electrode.Grid, error) {
	changed := g.cmd.Flags().Changed
	corridor := model.Range{Low: grid.First, High: grid.Position(grid.Positions - 1)}
	window := model.Range{Low: grid.Start, High: grid.Time(grid.Samples)}
	if changed("corridor") {
		corridor = g.corridor
	}
	if changed("window") {
		window = g.window
	}
	if changed("to-step") && !(g.step > 0) || changed("to-rate") && !(g.rate > 0) {
		return grid, errors.New("--to-step and --to-rate must be above 0")
	}
	if corridor.Low > corridor.High || window.Low >= window.High {
		return grid, errors.New("--corridor or --window is empty or reversed\ngive the lower end first")
	}
	count := func(steps float64) int { return int(min(math.Floor(steps+1e-6), 1e9)) }
	own := grid
	grid.First, grid.Step = corridor.Low, cmp.Or(g.step, grid.Step)
	grid.Start, grid.Rate = window.Low, cmp.Or(g.rate, grid.Rate)
	grid.Positions = count((corridor.High-corridor.Low)/grid.Step) + 1
	grid.Samples = count((window.High - window.Low) / grid.Interval())
	if !changed("window") {
		// A higher rate must not reach past the last sample.
		grid.Samples = min(grid.Samples, count((own.Time(own.Samples-1)-own.Start+own.Interval()/2)/grid.Interval())+1)
	}
	return grid, grid.Validate()
}

func (c *conversion) scan(a *app) (err error) {
	c.Format, err = scans.FormatOf(c.out)
	if err != nil {
		return usage(err)
	}
	file, err := c.flags.readScanFile(a, c.in)
	if err != nil {
		return err
	}
	if err := c.checkFiles(file.Paths...); err != nil {
		return err
	}
	scan, from := file.Scan, file.Grid()
	if c.grid.given() != "" {
		to, err := c.grid.apply(from)
		if err != nil {
			return usage(err)
		}
		scan, err = acquire.Regrid(scan, to)
		if err != nil {
			return fmt.Errorf("%s: %w", c.in, err)
		}
		a.note(fmt.Sprintf("The scan now has %v", to))
		if to.Step < from.Step || to.Rate > from.Rate {
			a.warn(fmt.Sprintf("the new grid is finer, but holds no more detail than a step of %g mm at %g Hz",
				from.Step, from.Rate))
		}
		file.Notes.Ideal = false // interpolation changes the noise
	}
	if notes := file.Notes.String(); notes != "" && c.Format == "csv" {
		a.note(fmt.Sprintf("CSV has no place for the scan's notes (%s); the other formats keep them", notes))
	}
	return scans.WriteNoted(c.out, scan, file.Notes)
}
