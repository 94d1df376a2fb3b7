package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/experiments"
)

func init() { commands = append(commands, newGenerate) }

func newGenerate(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "generate --units N --out DATA",
		GroupID: groupScans,
		Short:   "Simulate a data set: parameters and features, a row for each unit",
		Long: `Generate draws motor units from the parameters' ranges, simulates each one's scan,
and writes its parameters and features to Arrow, Parquet or CSV, in constant memory.
The rows depend only on the settings and the seed.

With --parameters the units are the rows of your own table. What it has no column
for is drawn as usual, and its other columns are carried along.`,
		Example: `  scanemg generate --units 100000 --out train.arrow
  scanemg generate --units 500 --features profile --range n0=1:31 --out units.csv
  scanemg generate --parameters design.csv --out designed.parquet
  scanemg generate --units 10000000 --slurm 16 --sbatch "--time=30" --out large.arrow`,
		Args: cobra.NoArgs,
	}
	units := cmd.Flags().Int("units", 10_000, "`number` of motor units")
	out := cmd.Flags().String("out", "", "the data set's `file`: .arrow, .parquet or .csv")
	scans := cmd.Flags().Bool("scans", false, "keep each unit's scan too")
	design := cmd.Flags().String("parameters", "",
		"simulate a unit for each row of this `table`, whose columns are named after parameters or conditions")
	cmd.MarkFlagRequired("out")
	settings := newSimulationFlags(cmd, experiments.DefaultSimulation()).
		withRanges().withFeatures().withRig().withGrid().withConditions(ideal)
	addTimeOriginFlag(settings)
	cluster := addClusterFlags(cmd)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		simulation, err := settings.simulation()
		if err != nil {
			return err
		}
		simulation.Scans = *scans
		job := experiments.Generation{
			Simulation: simulation, Seed: a.seed, Units: *units, Workers: a.workers, Progress: a.progress,
		}
		if cmd.Flags().Changed("parameters") {
			if err := a.followDesign(cmd, &job, *design, *out); err != nil {
				return err
			}
		}
		if err := job.Validate(); err != nil {
			return usage(err)
		}
		if err := cluster.parse(); err != nil {
			return err
		}
		if cluster.split() {
			return splitGeneration(cmd.Context(), a, job, *out, cluster)
		}
		if err := experiments.GenerateFile(cmd.Context(), job, *out); err != nil {
			return err
		}
		result := struct {
			File     string `json:"file"`
			Rows     int    `json:"rows"`
			Features int    `json:"features"`
		}{*out, job.Units, len(simulation.Features.Features())}
		return show(a, result, func(w io.Writer) {
			fmt.Fprintf(w, "%s: %d units with %d features\n", result.File, result.Rows, result.Features)
		})
	}
	return cmd
}

// splitGeneration makes one shard of a data set, or submits them all.
func splitGeneration(ctx context.Context, a *app, g experiments.Generation, out string, cluster *clusterFlags) error {
	schema, err := g.Schema()
	if err != nil {
		return err
	}
	schema, err = cluster.schema(schema, g.Units)
	if err != nil {
		return err
	}
	if cluster.onSlurm() {
		if err := checkClusterTable(out); err != nil {
			return err
		}
		return cluster.submit(a, tableJob(schema, out))
	}
	return writeShard(a, out, schema, func(first, end int, emit func(*datasets.Table) error) error {
		g.First, g.Units = first, end-first
		return experiments.Generate(ctx, g, emit)
	})
}
