package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/atomicfile"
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
	// Conditions holds the value of each that was drawn or fixed.
	Conditions map[string]float64 `json:"conditions,omitempty"`
}

func newSimulate(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "simulate --out SCAN",
		GroupID: groupScans,
		Short:   "Simulate the scan of one motor unit",
		Long: `Simulate draws the fibres of one motor unit from its eight parameters, or reads
them from a table, and writes the scan that the needle records, in µV.

With --conditions realistic it also draws the gain, the tissue, the jitter, the
amplifier and the noise, and prints them. Each has a flag that fixes it.`,
		Example: `  scanemg simulate --fibres fibres.csv --electrode point --noise 0 --out scan.npy
  scanemg simulate --conditions realistic --gain 1 --background 10 --out scan.arrow
  scanemg simulate --n0 8 --r0 0.6 --v0 4 --out scan.csv --report scan.html`,
		Args: cobra.NoArgs,
	}
	call := simulateCall{
		unit:     addUnitFlags(cmd),
		settings: newSimulationFlags(cmd, experiments.DefaultSimulation()).withRig().withGrid().withConditions(ideal),
		reports:  addReportFlags(cmd),
	}
	addTimeOriginFlag(call.settings)
	cmd.Flags().StringVar(&call.out, "out", "", "the scan's `file`: .csv, .arrow or .npy")
	cmd.Flags().StringVar(&call.fibres, "fibres", "",
		"read the fibres from this `table`, with the columns x, y, z (mm) and v (m/s)")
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
	if err := simulation.Setup.Validate(); err != nil {
		return usage(err)
	}
	format, err := scans.FormatOf(c.out)
	if err != nil {
		return usage(err)
	}
	if err := c.checkOutputs(); err != nil {
		return err
	}
	sample, err := c.record(simulation, a.seed)
	if err != nil {
		return err
	}
	scan, fibres := sample.Scan, sample.Fibres
	result := simulated{File: c.out, Fibres: len(fibres), Peak: scan.Peak(), Setup: sample.Scene.Solved()}
	if c.fibres == "" {
		result.Unit = &sample.Unit
	}
	for _, condition := range simulation.Conditions.Given() {
		if result.Conditions == nil {
			result.Conditions = map[string]float64{}
		}
		result.Conditions[condition.String()] = sample.Scene.Get(condition)
	}
	notes := scans.Notes{Trigger: simulation.Trigger, Ideal: simulation.Usual()}

	var files atomicfile.Set
	defer files.Discard()
	err = files.Write(c.out, func(out io.Writer) error { return scans.EncodeNoted(out, format, scan, notes) })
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
		fmt.Fprintf(w, "%s: %s, peak %s µV\n%v\n",
			c.out, counted(len(fibres), "fibre"), report.Number(result.Peak), scan.Grid())
		for _, condition := range simulation.Conditions.Given() {
			fmt.Fprintf(w, "%s\t%s\n",
				report.Label(condition.String(), condition.Unit()), report.Number(sample.Scene.Get(condition)))
		}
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

// record simulates the fibres of a table, or those that it draws from the unit.
func (c simulateCall) record(simulation experiments.Simulation, seed uint64) (experiments.Sample, error) {
	if c.fibres == "" {
		unit, err := c.unit.unit()
		if err != nil {
			return experiments.Sample{}, err
		}
		sample, err := simulation.RecordUnit(unit, seed)
		return sample, usage(err)
	}
	fibres, err := scans.ReadFibres(c.fibres)
	if err != nil {
		return experiments.Sample{}, err
	}
	anywhere := model.Unit{N0: 1, V0: model.MinVelocity} // so that only the conditions can be at fault
	if err := simulation.Conditions.Validate(simulation.Setup, anywhere.Only()); err != nil {
		return experiments.Sample{}, usage(err)
	}
	sample, err := simulation.RecordFibres(fibres, seed)
	if err != nil {
		return sample, fmt.Errorf("%s: %w", c.fibres, err)
	}
	return sample, nil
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
