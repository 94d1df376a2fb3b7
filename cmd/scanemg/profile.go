package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/atomicfile"
	"github.com/scanemg/scanemg/profile"
)

func init() { commands = append(commands, newProfile) }

// A profiled is the result of profile for one scan.
type profiled struct {
	File    string `json:"file"`
	Label   string `json:"label,omitempty"`
	Subject string `json:"subject,omitempty"`
	profile.Profile
	profile.Layout
	Features map[string]float64 `json:"features"`
	Median   int                `json:"median"` // positions; 1 for no filter
	Cleaned  profile.Cleaning   `json:"cleaned"`

	scan *electrode.Scan // as it was profiled; nil unless the report shows it
}

// A profileCall holds the flags of profile.
type profileCall struct {
	settings profile.Settings
	clean    profile.Cleaning
	invert   bool
	out      string
	reading  readingFlags
	reports  *reportFlags
}

func newProfile(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "profile SCAN...",
		GroupID: groupScans,
		Short:   "Find a scan's trajectories, fractions, silent areas and macro potential",
		Long: `Profile follows the ridges and valleys of a scan along the corridor. Its amplitudes
are negative up, as clinicians plot them: the main spike lies on a positive trajectory.
It gives the unit's cross-section, fractions, silent areas and polyphasic stretches,
its macro potential, and twenty features. Other units are removed first, if they fire.

With several scans, or a manifest of them, it prints a row for each.`,
		Example: `  scanemg profile matrix.npy --rate 10000 --step 0.1 --unit mV --json
  scanemg profile scans/manifest.csv --out profiles.csv
  scanemg profile scan.csv --report profile.html`,
		Args: cobra.MinimumNArgs(1),
	}
	var c profileCall
	flags, settings := cmd.Flags(), &c.settings
	flags.Float64Var(&settings.Threshold, "threshold", 0,
		"by how many `µV` a turn must stand out (default 5% of the peak or 6 σ of the noise, if more)")
	flags.Float64Var(&settings.Gate, "gate", 0, "longest time between linked turns, in `ms` (default 0.2)")
	flags.Float64Var(&settings.MinLength, "min-length", 0, "shortest trajectory or fraction, in `mm` (default 0.25)")
	flags.Float64Var(&settings.LatencyStep, "latency-step", 0,
		"jump in latency that parts two fractions, in `ms` (default 0.5)")
	flags.StringVar((*string)(&c.clean), "clean", string(profile.CleanAuto),
		"`way` to remove other units: mlss, median, off, or auto for mlss if they fire")
	completeWith(cmd, "clean", "auto", "mlss", "median", "off")
	flags.IntVar(&settings.Median, "median", 0,
		"remove other units by a median over this odd number of `positions`; 1 for no cleaning")
	flags.BoolVar(&c.invert, "invert", false, "the file holds the potential with its sign reversed")
	flags.StringVar(&c.out, "out", "",
		"write a table with a row for each scan to this `file`: .csv, .arrow or .parquet")
	c.reading.addScanFlags(cmd)
	c.reports = addReportFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return c.run(a, cmd, args) }
	return cmd
}

func (c *profileCall) run(a *app, cmd *cobra.Command, args []string) error {
	_, err := profile.ParseCleaning(string(c.clean))
	if c.settings.Median != 0 && c.clean != profile.CleanAuto && c.clean != profile.CleanMedian {
		err = errors.New("--median and --clean both say how to remove other units\ngive one of them")
	}
	if err := cmp.Or(err, c.settings.Validate()); err != nil {
		return usage(err)
	}
	entries, err := listScans(args)
	if err != nil {
		return err
	}
	if err := c.checkOutputs(args, entries); err != nil {
		return err
	}

	results, cleaned := make([]profiled, len(entries)), 0
	for i, entry := range entries {
		results[i], err = c.profile(a, entry)
		if err != nil {
			return err
		}
		if i >= maxProfilesShown || !c.reports.Wanted() {
			results[i].scan = nil
		}
		if results[i].Cleaned == profile.CleanMLSS && c.clean == profile.CleanAuto {
			cleaned++
		}
		a.progress("Profiling", i+1, len(entries))
		if err := cmd.Context().Err(); err != nil {
			return err
		}
	}
	single := len(entries) == 1 && entries[0].Line == 0
	if cleaned > 0 {
		where := ""
		if !single {
			where = " in " + counted(cleaned, "scan")
		}
		a.note(fmt.Sprintf("Other units seem to fire%s, so %s removes them; --clean off leaves them",
			where, profile.CleanMLSS.Describe()))
	}
	if c.reports.Wanted() {
		if err := c.reports.Write(profilesPage(results)); err != nil {
			return err
		}
	}
	if c.out != "" {
		if err := datasets.Write(c.out, profilesTable(results)); err != nil {
			return err
		}
	}
	if single {
		return show(a, results[0], results[0].write)
	}
	return show(a, results, func(w io.Writer) { writeTable(w, profilesSummary(results)) })
}

// listScans returns an entry for each scan that is named, or that a named manifest lists.
func listScans(paths []string) (entries []manifest.Entry, err error) {
	for _, path := range paths {
		if !manifest.Is(path) {
			entries = append(entries, manifest.Entry{File: path, Path: path})
			continue
		}
		m, err := manifest.ReadUnlabelled(path)
		if err != nil {
			return nil, err
		}
		entries = append(entries, m.Entries...)
	}
	return entries, nil
}

func (c *profileCall) checkOutputs(inputs []string, entries []manifest.Entry) error {
	for _, entry := range entries {
		inputs = append(inputs, entry.Path)
	}
	if c.out != "" {
		_, outputs, err := datasets.Outputs(c.out)
		if err != nil {
			return usage(err)
		}
		for _, output := range outputs {
			if err := atomicfile.Check(output, inputs...); err != nil {
				return err
			}
		}
		inputs = append(inputs, outputs...)
	}
	return c.reports.check(inputs...)
}

func (c *profileCall) profile(a *app, entry manifest.Entry) (profiled, error) {
	reading := c.reading
	reading.rate, reading.unit = cmp.Or(entry.Rate, reading.rate), cmp.Or(entry.Unit, reading.unit)
	reading.format = cmp.Or(entry.Format, reading.format)
	if len(entry.Channels) > 0 {
		reading.channels = entry.Channels
	}
	file, err := reading.readScanFile(a, entry.Path)
	if err != nil {
		return profiled{}, err
	}
	if c.invert {
		file.Scale(-1)
	}
	unit := profile.Examine(file.Scan, c.clean, c.settings)
	p := profiled{
		File: entry.File, Label: entry.Label, Subject: entry.Subject, Profile: unit.Profile, Layout: unit.Layout,
		Features: map[string]float64{}, Median: max(unit.Settings.Median, 1), Cleaned: unit.Cleaned, scan: unit.Scan,
	}
	values := features.OfProfile(p.Profile)
	for i, feature := range features.ProfileSet.Features() {
		p.Features[feature.Name] = values[i]
	}
	return p, nil
}
