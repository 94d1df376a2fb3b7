package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/experiments/studies"
)

func init() { commands = append(commands, newExperimentCommand) }

func newExperimentCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "experiment",
		GroupID: groupStudies,
		Short:   "Repeat a published study, and check its findings",
		Long: `Runs one named study at its published size. Its report sets each published
finding beside the measured one, with a verdict computed from the data. The
folder given by --out receives report.html, findings.json and the tables as CSV.

'scanemg experiment NAME --help' shows the sizes and settings of one study.`,
		Example: `  scanemg experiment --list
  scanemg experiment sensitivity --out sensitivity
  scanemg experiment kernels recordings/manifest.csv --json`,
		Args: cobra.ArbitraryArgs,
		// A misspelt study is to be named as the fault, rather than the flags that follow it.
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
	}
	list := cmd.Flags().Bool("list", false, "list the studies")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) > 0:
			_, err := studies.Find(args[0])
			return usage(cmp.Or(err, fmt.Errorf("give the study %s before any other argument", args[0])))
		case !*list:
			return usage(fmt.Errorf("no study is named\n'scanemg experiment --list' lists them"))
		}
		return listStudies(a)
	}
	for _, study := range studies.All() {
		cmd.AddCommand(newStudyCommand(a, study))
	}
	return cmd
}

func listStudies(a *app) error {
	type entry struct {
		Name     string `json:"name"`
		Summary  string `json:"summary"`
		Source   string `json:"source"`
		Manifest bool   `json:"manifest"`
	}
	var entries []entry
	for _, study := range studies.All() {
		entries = append(entries, entry{study.Name, study.Summary, study.Source, study.Manifest})
	}
	return show(a, entries, func(w io.Writer) {
		for _, study := range studies.All() {
			fmt.Fprintf(w, "%s\t%s\t%s\n", studyUse(study), study.Summary, study.Source)
		}
	})
}

func studyUse(study studies.Study) string {
	switch {
	case study.Manifest:
		return study.Name + " MANIFEST"
	case study.Estimators:
		return study.Name + " [OUTSIDE]"
	}
	return study.Name
}

var exampleArguments = strings.NewReplacer("MANIFEST", "recordings/manifest.csv", "[OUTSIDE]", "other-simulator.npz")

const outsideHelp = `

OUTSIDE holds scans whose truth is known, such as those of another simulator:
a folder of scans with a table of their files and parameters, a data set from
'generate --scans', or an .npz file with the arrays scans and parameters.`

func newStudyCommand(a *app, study studies.Study) *cobra.Command {
	cmd := &cobra.Command{
		Use:     studyUse(study),
		Short:   study.Summary,
		Long:    study.Summary + ".",
		Example: "  scanemg experiment " + exampleArguments.Replace(studyUse(study)) + " --out results",
		Args:    cobra.MaximumNArgs(1),
	}
	if study.Source != "" {
		cmd.Long += "\nIt checks the findings of " + study.Source + "."
	}
	folder := addFolderFlags(cmd, study.Name)
	sizes := map[string]*int{}
	for _, size := range study.Sizes {
		sizes[size.Name] = cmd.Flags().Int(size.Name, size.Default, size.Usage)
	}

	var idealModel, realisticModel string
	if study.Estimators {
		cmd.Long += outsideHelp
		const usage = "test this `model` from 'scanemg run --conditions %s', in place of training one"
		cmd.Flags().StringVar(&idealModel, "ideal-model", "", fmt.Sprintf(usage, "ideal"))
		cmd.Flags().StringVar(&realisticModel, "realistic-model", "", fmt.Sprintf(usage, "realistic"))
	}

	simulation := newSimulationFlags(cmd, experiments.Simulation{Setup: study.Setup})
	if study.Scans() {
		simulation.withRig().withGrid()
	}

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		changed, err := simulation.apply(simulation.base)
		if err != nil {
			return err
		}
		options := studies.Options{
			Sizes: map[string]int{}, Setup: changed.Setup, Seed: a.seed, Workers: a.workers, Progress: a.progress,
			IdealModel: idealModel, RealisticModel: realisticModel,
		}
		switch {
		case len(args) == 0:
		case study.Estimators:
			options.Outside = args[0]
		default:
			options.Manifest = args[0]
		}
		for name, value := range sizes {
			options.Sizes[name] = *value
		}
		if err := study.Check(options); err != nil {
			return usage(err)
		}
		files, err := folder.check()
		if err != nil {
			return err
		}
		result, err := study.Run(cmd.Context(), options)
		if err != nil {
			return err
		}
		if err := result.Save(files, args...); err != nil {
			return err
		}
		for _, warning := range result.Warnings {
			a.warn(warning)
		}
		defer a.note("The report is " + files.ReportPath())
		return show(a, result, func(w io.Writer) { printFindings(w, result) })
	}
	return cmd
}

func printFindings(w io.Writer, result *studies.Result) {
	for _, finding := range result.Findings {
		fmt.Fprintf(w, "%s\t%s\n\t  %s\n", result.Verdict(finding), finding.Claim, finding.Measured)
		if finding.Inconclusive {
			fmt.Fprintf(w, "\t  %s\n", finding.Doubt)
		}
		if finding.Cause != "" {
			fmt.Fprintf(w, "\t  Cause: %s\n", finding.Cause)
		}
	}
	fmt.Fprintf(w, "\n%s\n", result.Summary())
}
