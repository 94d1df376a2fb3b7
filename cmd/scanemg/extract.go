package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/cmd/scanemg/internal/shard"
	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/experiments/classify"
)

func init() { commands = append(commands, newExtractCommand) }

func newExtractCommand(a *app) *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:     "extract MANIFEST --recipe RECIPE --out DATA",
		GroupID: groupRecordings,
		Short:   "Turn the recordings of a manifest into a table of features",
		Long: `Extract conditions and windows each recording as the recipe says, and writes a row
of features for each window, beside the manifest's columns. pandas, polars and R
open the table; train and evaluate take it in place of the manifest.

If it is interrupted, run it again: it keeps finished recordings in DATA.resume
until the table is whole, and does not repeat those that have not changed.`,
		Example: `  scanemg extract manifest.csv --recipe surface --out features.arrow
  scanemg evaluate features.arrow --recipe surface`,
		Args: cobra.ExactArgs(1),
	}
	flags := addRecipeFlags(cmd)
	cmd.Flags().StringVar(&out, "out", "", "the table's `file`: .arrow, .parquet or .csv")
	cmd.MarkFlagRequired("recipe")
	cmd.MarkFlagRequired("out")
	cluster := addClusterFlags(cmd)
	// With the plan of --slurm, a task need not read the recordings of the other shards.
	plan := cmd.Flags().String("plan", "", "")
	cmd.Flags().MarkHidden("plan")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		recipe, err := flags.recipe(cmd)
		if err != nil {
			return err
		}
		if err := cluster.parse(); err != nil {
			return err
		}
		if err := flags.checkOutput(out, args[0]); err != nil {
			return err
		}
		job := extraction{args[0], recipe, out, a.classifyOptions(&flags.reading)}
		var size classify.Size
		switch ctx := cmd.Context(); {
		case cluster.onSlurm():
			return blameSettings(job.submit(ctx, a, cluster))
		case cluster.split():
			size, err = job.shard(ctx, a, cluster.part, *plan)
		default:
			size, err = classify.Extract(ctx, job.manifest, recipe, out, job.options)
		}
		if err != nil {
			return blameSettings(err)
		}
		if size.Resumed > 0 {
			a.note(fmt.Sprintf("resumed: %d of %d recordings were already done", size.Resumed, size.Entries))
		}
		return show(a, size, func(w io.Writer) { fmt.Fprintf(w, "%s: %v\n", out, size) })
	}
	return cmd
}

// An extraction is one call of extract.
type extraction struct {
	manifest string
	recipe   classify.Recipe
	out      string
	options  classify.Options
}

// submit checks the recordings here, so that their faults are known before the job is queued.
func (e extraction) submit(ctx context.Context, a *app, cluster *clusterFlags) error {
	if err := checkClusterTable(e.out); err != nil {
		return err
	}
	schema, err := classify.PlanShard(ctx, e.manifest, e.recipe, 0, cluster.shards, e.options)
	if err != nil {
		return err
	}
	job := tableJob(schema, e.out)
	job.planned = true
	return cluster.submit(a, job)
}

func (e extraction) shard(
	ctx context.Context, a *app, part datasets.Shard, planPath string,
) (size classify.Size, err error) {
	announceShard(a, part)
	var plan datasets.Schema
	if planPath != "" {
		plan, err = shard.ReadPlan(planPath, part.Index)
	} else {
		plan, err = classify.PlanShard(ctx, e.manifest, e.recipe, part.Index, part.Count, e.options)
	}
	if err != nil {
		return size, err
	}
	return classify.ExtractShard(ctx, e.manifest, e.recipe, plan, e.out, e.options)
}
