package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/cmd/scanemg/internal/shard"
	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/experiments/sweep"
	"github.com/scanemg/scanemg/internal/suggest"
)

// sweepOutput says where a sweep's results go. The commands sweep and merge share it.
type sweepOutput struct {
	folder *folderFlags
	format *string
}

// sweepOutputFlags are its flags, but for --out.
var sweepOutputFlags = []string{"format", "report", "figures", "figure-format"}

func addSweepOutput(cmd *cobra.Command, out string) sweepOutput {
	o := sweepOutput{addFolderFlags(cmd, out),
		cmd.Flags().String("format", "arrow", "`format` of the table of units: arrow, parquet or csv")}
	completeWith(cmd, "format", "arrow", "parquet", "csv")
	return o
}

func (o sweepOutput) tableName() string { return "units." + *o.format }

func (o sweepOutput) checkFormat() error {
	if formats := []string{"arrow", "parquet", "csv"}; !slices.Contains(formats, *o.format) {
		return usage(suggest.Unknown("format", *o.format, formats))
	}
	return nil
}

// check returns the files, once it is known that they can be written.
func (o sweepOutput) check() (sweep.Files, error) {
	if err := o.checkFormat(); err != nil {
		return sweep.Files{}, err
	}
	return o.folder.check()
}

// splitSweep makes one shard of a sweep, or submits them all.
func splitSweep(ctx context.Context, a *app, plan sweep.Plan, output sweepOutput, cluster *clusterFlags) error {
	schema, err := plan.Schema()
	if err != nil {
		return err
	}
	schema, err = cluster.schema(schema, plan.Rows())
	if err != nil {
		return err
	}
	path := output.folder.out
	if cluster.onSlurm() {
		if shard.NamesTable(path) {
			return usage(fmt.Errorf("--out %s names a table, and a sweep's results go in a folder\n"+
				"leave out the extension", path))
		}
		files, err := output.check()
		if err != nil {
			return err
		}
		return cluster.submit(a, clusterJob{
			schema:     schema,
			out:        path,
			folder:     filepath.Join(path, "shards"),
			mergeFlags: sweepOutputFlags,
			report:     files.ReportPath(),
		})
	}

	if output.folder.reports.Wanted() {
		return usage(
			errors.New("one shard has no report and no figures\ngive --report and --figures to 'scanemg merge'"))
	}
	if !shard.NamesTable(path) {
		if err := output.checkFormat(); err != nil {
			return err
		}
		// Other shards may be starting in the same folder, so it is not made on trial and removed again.
		if err := os.MkdirAll(path, 0o777); err != nil {
			return err
		}
		path = filepath.Join(path, shard.Name(*schema.Shard)+"."+*output.format)
	}
	return writeShard(a, path, schema, func(first, end int, emit func(*datasets.Table) error) error {
		return plan.Simulate(ctx, first, end, sweep.Options{Workers: a.workers, Progress: a.progress}, emit)
	})
}
