package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/cmd/scanemg/internal/shard"
	"github.com/scanemg/scanemg/cmd/scanemg/internal/slurm"
	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/parallel"
)

// A node that does not confine its jobs shows them all its cores. Every command keeps to those that were granted.
func init() {
	if granted := slurm.GrantedCPUs(); granted > 0 && granted < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(granted)
	}
}

// clusterFlags split a command's work: --shard makes one part here, and --slurm has a cluster make them all.
type clusterFlags struct {
	cmd          *cobra.Command
	shardText    string
	shards       int
	wait, dryRun bool
	sbatch       []string

	// These are set by parse.
	part    datasets.Shard // without the job's items
	options slurm.Options
}

func addClusterFlags(cmd *cobra.Command) *clusterFlags {
	f, flags := &clusterFlags{cmd: cmd}, cmd.Flags()
	flags.StringVar(&f.shardText, "shard", "",
		"make only part `I/N` of the table, with I from 0; 'scanemg merge' joins the parts")
	flags.IntVar(&f.shards, "slurm", 0,
		"submit the work to Slurm as `N` shards and a merge; run it again to submit what is missing")
	flags.BoolVar(&f.wait, "wait", false, "with --slurm, return only when the merge has ended")
	flags.BoolVar(&f.dryRun, "dry-run", false, "with --slurm, print the job scripts and submit nothing")
	flags.StringArrayVar(&f.sbatch, "sbatch", nil,
		"with --slurm, `options` for sbatch, such as \"--partition=short --time=30\"; may be repeated")
	return f
}

func (f *clusterFlags) onSlurm() bool { return f.cmd.Flags().Changed("slurm") }

// split reports whether the work is in shards, made here or on a cluster.
func (f *clusterFlags) split() bool { return f.onSlurm() || f.cmd.Flags().Changed("shard") }

// parse refuses flags that make no sense, and a cluster that is not there, before any work.
func (f *clusterFlags) parse() (err error) {
	switch sharded := f.cmd.Flags().Changed("shard"); {
	case sharded && f.onSlurm():
		return usage(errors.New("--shard and --slurm do not go together\n--slurm submits every shard that is missing"))
	case !f.onSlurm() && (f.wait || f.dryRun || len(f.sbatch) > 0):
		return usage(
			errors.New("--wait, --dry-run and --sbatch need --slurm\ngive the number of shards, as in --slurm 16"))
	case sharded:
		f.part, err = shard.Parse(f.shardText)
		return wrongFlag("shard", err)
	case !f.onSlurm():
		return nil
	}
	f.part = datasets.Shard{Count: f.shards, Items: f.shards}
	if err := f.part.Validate(); err != nil {
		return wrongFlag("slurm", err)
	}
	f.options, err = slurm.ParseOptions(f.sbatch)
	if err != nil || f.dryRun {
		return wrongFlag("sbatch", err)
	}
	return slurm.Installed()
}

func wrongFlag(name string, err error) error {
	if err == nil {
		return nil
	}
	return usage(fmt.Errorf("--%s: %w", name, err))
}

// schema returns that of the shard to make, given the whole table's and its number of rows.
func (f *clusterFlags) schema(whole datasets.Schema, rows int) (datasets.Schema, error) {
	part := f.part
	part.Items = rows
	whole.Shard = &part
	return whole, usage(part.Validate())
}

// announceShard starts a task's log with what it does, and with how many cores.
func announceShard(a *app, part datasets.Shard) {
	if os.Getenv("SLURM_JOB_ID") != "" {
		a.note(fmt.Sprintf("Making shard %v with %s.", part, counted(parallel.Workers(a.workers), "worker")))
	}
}

// writeShard makes one shard of a table of units.
func writeShard(a *app, path string, schema datasets.Schema, rows shard.Rows) error {
	announceShard(a, *schema.Shard)
	if err := shard.Write(path, schema, rows); err != nil {
		return err
	}
	first, end := schema.Shard.Range()
	result := struct {
		File     string          `json:"file"`
		Rows     int             `json:"rows"`
		Features int             `json:"features"`
		Shard    *datasets.Shard `json:"shard"`
	}{path, end - first, len(schema.WithRole(datasets.Feature)), schema.Shard}
	return show(a, result, func(w io.Writer) {
		fmt.Fprintf(w, "%s: shard %v, with units %d to %d of %d\n",
			path, schema.Shard, first, end-1, schema.Shard.Items)
	})
}
