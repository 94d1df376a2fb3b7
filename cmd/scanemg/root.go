package main

import (
	"context"
	"fmt"
	"io"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// version is set by the release script; otherwise the build gives it.
var version string

// The groups of commands in the help.
const (
	groupScans      = "scans"
	groupLearning   = "learning"
	groupRecordings = "recordings"
	groupStudies    = "studies"
	groupFiles      = "files"
)

// commands holds the constructor of each command. Each command's file adds its own.
var commands []func(*app) *cobra.Command

// An app is what all commands share: the standard streams and the common flags.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer

	seed    uint64
	workers int
	json    bool
	quiet   bool
	config  string

	bar progressBar
}

// maxWorkers is above any one machine's cores; each worker holds buffers.
const maxWorkers = 4096

func (a *app) execute(ctx context.Context, args []string) error {
	root := a.newRoot()
	root.SetArgs(args)

	// Whatever goes wrong before a command starts is a fault in the call.
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		if err := applyConfig(cmd.Flags(), a.config); err != nil {
			return err
		}
		if a.workers < 0 || a.workers > maxWorkers {
			return fmt.Errorf("--workers is %d\ngive 1 to %d, or leave it out to use every core", a.workers, maxWorkers)
		}
		if err := cmd.ValidateRequiredFlags(); err != nil {
			return err
		}
		if err := cmd.ValidateFlagGroups(); err != nil {
			return err
		}
		started = true
		return nil
	}
	cmd, err := root.ExecuteContextC(ctx)
	a.bar.clear()
	if err != nil && !started {
		return usage(fmt.Errorf("%w\nsee '%s --help'", err, cmd.CommandPath()))
	}
	return err
}

func (a *app) newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "scanemg",
		Short: "Simulate, analyse and classify electromyograms",
		Long: `scanemg simulates motor units and the scan that a needle records as it crosses
them, and trains a network that recovers a unit's anatomy from a scan. It also
reads, conditions and classifies real surface and needle recordings.`,
		Example: `  scanemg run --out results
  scanemg simulate --n0 8 --out scan.csv
  scanemg estimate scan.csv --model results/estimator.model`,
		Version:       buildVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.AddGroup(
		&cobra.Group{ID: groupScans, Title: "Scans and motor units:"},
		&cobra.Group{ID: groupRecordings, Title: "Surface and needle recordings:"},
		&cobra.Group{ID: groupLearning, Title: "Training and testing:"},
		&cobra.Group{ID: groupStudies, Title: "Studies:"},
		&cobra.Group{ID: groupFiles, Title: "Files:"},
	)
	flags := root.PersistentFlags()
	flags.Uint64Var(&a.seed, "seed", 1, "seed of every random draw")
	flags.IntVar(&a.workers, "workers", 0, "cores to use (default all); results do not depend on it")
	flags.BoolVar(&a.json, "json", false, "print the result as JSON")
	flags.BoolVar(&a.quiet, "quiet", false, "show no progress or notes")
	flags.StringVar(&a.config, "config", "", "read flags from a TOML `file`; the command line wins over it")
	for _, newCommand := range commands {
		root.AddCommand(newCommand(a))
	}
	return root
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
