package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/atomicfile"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/report/scanfigure"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

func init() { commands = append(commands, newSimulate) }

// A simulateCall holds the flags of simulate.
type simulateCall struct {
	out, fibres, fibresOut string
	unit                   unitFlags
	settings               *simulationFlags
	reports                *reportFlags
}

// A simulated is the result of simulate.
type simulated struct {
	File   string          `json:"file"`
	Unit   *model.Unit     `json:"unit,omitempty"` // unless the fibres were given
	Fibres int             `json:"fibres"`
	Peak   float64         `json:"peak"` // µV
	Setup  electrode.Setup `json:"setup"`
}

func newSimulate(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "simulate --out SCAN",
		GroupID: groupScans,
		Short:   "Simulate the scan of one motor unit",
		Long: `Simulate draws the fibres of one motor unit from its eight parameters, or reads
them from a table, and writes the scan that the needle records, in µV.`,
		Example: `  scanemg simulate --fibres fibres.csv --electrode point --noise 0 --out scan.npy
  scanemg simulate --n0 8 --r0 0.6 --v0 4 --out scan.csv --report scan.html`,
		Args: cobra.NoArgs,
	}
	call := simulateCall{
		unit:     addUnitFlags(cmd),
		settings: newSimulationFlags(cmd, experiments.DefaultSimulation()).withRig().withGrid(),
		reports:  addReportFlags(cmd),
	}
	cmd.Flags().StringVar(&call.out, "out", "", "the scan's `file`: .csv, .arrow or .npy")
	cmd.Flags().StringVar(&call.fibres, "fibres", "", "read the fibres from this `table`, with the columns x, y, z (mm) and v (m/s)")
	cmd.Flags().StringVar(&call.fibresOut, "save-fibres", "", "write the fibres to this CSV `file`")
	cmd.MarkFlagRequired("out")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		for _, p := range model.Parameters() {
			if call.fibres != "" && cmd.Flags().Changed(p.String()) {
				return usage(fmt.Errorf("--%v has no effect when --fibres gives the fibres\nleave one of them out", p))
			}
		}
		return call.run(a)
	}
	return cmd
}

func (c simulateCall) run(a *app) error {
	simulation, err := c.settings.apply(c.settings.base)
	if err != nil {
		return err
	}
	solver, err := electrode.NewSolver(simulation.Setup)
	if err != nil {
		return usage(err)
	}
	format, err := scans.FormatOf(c.out)
	if err != nil {
		return usage(err)
	}
	if err := c.checkOutputs(); err != nil {
		return err
	}
	fibres, unit, err := c.findFibres(simulation.Setup, a.seed)
	if err != nil {
		return err
	}
	scan := solver.Record(nil, fibres, random.Stream(a.seed, "noise", 0))
	result := simulated{File: c.out, Unit: unit, Fibres: len(fibres), Peak: scan.Peak(), Setup: simulation.Setup}

	var files atomicfile.Set
	defer files.Discard()
	err = files.Write(c.out, func(out io.Writer) error { return scans.Encode(out, format, scan) })
	if err == nil && c.fibresOut != "" {
		err = files.Write(c.fibresOut, func(out io.Writer) error { return scans.WriteFibres(out, fibres) })
	}
	if err == nil && c.reports.Wanted() {
		err = c.reports.Add(&files, result.page(scan, fibres))
	}
	if err != nil {
		return err
	}
	if err := files.Commit(); err != nil {
		return err
	}
	return show(a, result, func(w io.Writer) {
		fmt.Fprintf(w, "%s: %s, peak %s µV\n%v\n", c.out, counted(len(fibres), "fibre"), report.Number(result.Peak), scan.Grid())
	})
}

func (c simulateCall) checkOutputs() error {
	if err := atomicfile.Check(c.out, c.fibres); err != nil {
		return err
	}
	if c.fibresOut != "" {
		if err := atomicfile.Check(c.fibresOut, c.fibres, c.out); err != nil {
			return err
		}
	}
	return c.reports.check(c.fibres, c.out, c.fibresOut)
}

// findFibres reads the fibres, or draws them and also returns their unit.
func (c simulateCall) findFibres(setup electrode.Setup, seed uint64) ([]model.Fibre, *model.Unit, error) {
	if c.fibres != "" {
		fibres, err := scans.ReadFibres(c.fibres)
		if err != nil {
			return nil, nil, err
		}
		if err := setup.CheckFibres(fibres); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", c.fibres, err)
		}
		return fibres, nil, nil
	}
	unit, err := c.unit.unit()
	if err != nil {
		return nil, nil, err
	}
	var fixed model.Ranges
	for _, p := range model.Parameters() {
		fixed[p] = model.Range{Low: unit.Get(p), High: unit.Get(p)}
	}
	if err := setup.CheckRanges(fixed); err != nil {
		return nil, nil, usage(err)
	}
	return unit.Fibres(nil, random.Stream(seed, "fibres", 0)), &unit, nil
}

func (s simulated) page(scan *electrode.Scan, fibres []model.Fibre) report.Page {
	p := profile.Extract(scan, profile.Settings{})
	page := report.Page{
		Title: "Simulated scan",
		Finding: fmt.Sprintf("A unit of %s gives a peak of %s µV, and a profile with %s.",
			counted(s.Fibres, "fibre"), report.Number(s.Peak), profileSummary(p)),
		Sections: []report.Section{scanfigure.Section("Scan", scan, p)},
	}
	facts := report.Table{}
	if s.Unit != nil {
		for _, p := range model.Parameters() {
			facts.Add(report.Label(p.String()+": "+p.Meaning(), p.Unit()), report.Number(s.Unit.Get(p)))
		}
	}
	facts.Add("Grid", s.Setup.Grid.String())
	facts.Add("Setup", s.Setup.String())
	page.Add("Motor unit", scanfigure.Fibres(s.Setup, fibres), facts)
	return page
}
