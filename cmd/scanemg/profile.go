package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/report/scanfigure"
	"github.com/scanemg/scanemg/profile"
)

func init() { commands = append(commands, newProfile) }

// A profiled is the result of profile.
type profiled struct {
	profile.Profile
	Features map[string]float64 `json:"features"`
	Median   int                `json:"median"` // positions; 1 for no filter
}

func newProfile(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "profile SCAN",
		GroupID: groupScans,
		Short:   "Find a scan's trajectories, fractions and twenty features",
		Long: `Profile follows the ridges and valleys of a scan along the corridor. Its amplitudes
are negative up, as clinicians plot them: the main spike lies on a positive trajectory.`,
		Example: `  scanemg profile matrix.npy --rate 10000 --step 0.1 --unit mV --json
  scanemg profile scan.csv --report profile.html`,
		Args: cobra.ExactArgs(1),
	}
	var settings profile.Settings
	flags := cmd.Flags()
	flags.Float64Var(&settings.Threshold, "threshold", 0, "by how many `µV` a turn must stand out (default 5% of the peak or 6 σ of the noise, if more)")
	flags.Float64Var(&settings.Gate, "gate", 0, "longest time between linked turns, in `ms` (default 0.2)")
	flags.Float64Var(&settings.MinLength, "min-length", 0, "shortest trajectory or fraction, in `mm` (default 0.25)")
	flags.Float64Var(&settings.LatencyStep, "latency-step", 0, "jump in latency that parts two fractions, in `ms` (default 0.5)")
	flags.IntVar(&settings.Median, "median", 0, fmt.Sprintf("odd number of `positions` of a median filter that removes other units; 1 for none (default %d if others seem to fire)", profile.BackgroundMedian))
	invert := flags.Bool("invert", false, "the file holds the potential with its sign reversed")
	var reading readingFlags
	reading.addScanFlags(cmd)
	reports := addReportFlags(cmd)

	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if err := settings.Validate(); err != nil {
			return usage(err)
		}
		if err := reports.check(args[0]); err != nil {
			return err
		}
		scan, err := reading.readScan(args[0])
		if err != nil {
			return err
		}
		if *invert {
			scan.Scale(-1)
		}
		if settings.Median == 0 && profile.HasBackground(scan) {
			settings.Median = profile.BackgroundMedian
			a.note(fmt.Sprintf("Other units seem to fire, so a median over %d positions removes them; --median 1 turns it off", settings.Median))
		}
		result := profiled{profile.Extract(scan, settings), map[string]float64{}, max(settings.Median, 1)}
		values := features.OfProfile(result.Profile)
		for i, feature := range features.ProfileSet.Features() {
			result.Features[feature.Name] = values[i]
		}
		if reports.Wanted() {
			if err := reports.Write(result.page(args[0], scan)); err != nil {
				return err
			}
		}
		return show(a, result, result.write)
	}
	return cmd
}

func profileSummary(p profile.Profile) string {
	return strings.Replace(counted(len(p.Trajectories), "trajectory"), "ys", "ies", 1) + " and " + counted(len(p.Fractions), "fraction")
}

func (p profiled) write(w io.Writer) {
	fmt.Fprintf(w, "%s; noise %s µV; amplitudes are negative up\n", profileSummary(p.Profile), report.Number(p.Noise))
	for _, table := range p.tables() {
		fmt.Fprintf(w, "\n%s\n", strings.Join(table.Header, "\t"))
		for _, row := range table.Rows {
			fmt.Fprintln(w, strings.Join(row, "\t"))
		}
	}
}

func (p profiled) page(path string, scan *electrode.Scan) report.Page {
	page := report.Page{
		Title:    "Profile of " + filepath.Base(path),
		Finding:  fmt.Sprintf("The scan has %s. Its main spike reaches %s µV, over noise of %s µV.", profileSummary(p.Profile), report.Number(p.Highest.Amplitude), report.Number(p.Noise)),
		Sections: []report.Section{scanfigure.Section("Scan", profile.Median(scan, p.Median), p.Profile)},
	}
	if p.Median > 1 {
		page.Finding += fmt.Sprintf(" A median over %d positions has removed other units.", p.Median)
	}
	for _, table := range p.tables() {
		title := table.Caption
		table.Caption = ""
		page.Add(title, table)
	}
	return page
}

// tables returns those that have rows.
func (p profiled) tables() (tables []report.Table) {
	number := report.Number
	trajectories := report.Table{Caption: "Trajectories", Header: []string{"trajectory", "sign", "from (mm)", "to (mm)", "peak (µV)", "at (mm)", "at (ms)"}}
	for i, t := range p.Trajectories {
		peak := t.Points[0]
		for _, point := range t.Points {
			if float64(t.Sign)*(point.Amplitude-peak.Amplitude) > 0 {
				peak = point
			}
		}
		trajectories.Add(fmt.Sprint(i+1), fmt.Sprintf("%+d", t.Sign), number(t.Points[0].Position), number(t.Points[len(t.Points)-1].Position),
			number(peak.Amplitude), number(peak.Position), number(peak.Time))
	}
	fractions := report.Table{Caption: "Fractions", Header: []string{"fraction", "from (mm)", "to (mm)", "peak (µV)", "at (ms)", "delay (ms)"}}
	for i, f := range p.Fractions {
		fractions.Add(fmt.Sprint(i+1), number(f.From), number(f.To), number(f.Peak.Amplitude), number(f.Peak.Time), number(f.Delay))
	}
	twenty := report.Table{Caption: "Features", Header: []string{"feature", "value"}}
	for _, feature := range features.ProfileSet.Features() {
		twenty.Add(report.Label(feature.Name, feature.Unit), number(p.Features[feature.Name]))
	}
	for _, table := range []report.Table{trajectories, fractions, twenty} {
		if len(table.Rows) > 0 {
			tables = append(tables, table)
		}
	}
	return tables
}
