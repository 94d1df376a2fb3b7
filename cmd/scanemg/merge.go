package main

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/cmd/scanemg/internal/shard"
	"github.com/scanemg/scanemg/experiments/sweep"
)

func init() { commands = append(commands, newMergeCommand) }

func newMergeCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "merge SHARD... --out DATA",
		GroupID: groupFiles,
		Short:   "Join the shards of generate, sweep or extract",
		Long: `Merge joins the parts that --shard made, in any order, into the table that one run
would have written. A folder stands for the shards in it. Shards that are missing,
repeated, damaged or made with other settings are all named, and nothing is written.

For a sweep, --out is a folder, which receives the analysis and the report too.`,
		Example: `  scanemg generate --units 1000000 --shard 0/2 --out part-0.arrow
  scanemg generate --units 1000000 --shard 1/2 --out part-1.arrow
  scanemg merge part-*.arrow --out train.arrow`,
		Args: cobra.MinimumNArgs(1),
	}
	output := addSweepOutput(cmd, "")
	cmd.Flag("out").Usage = "the table's `file`, .arrow, .parquet or .csv; for a sweep, a folder"
	delete(cmd.Flag("out").Annotations, cobra.BashCompSubdirsInDir)
	for _, name := range sweepOutputFlags {
		cmd.Flag(name).Usage = "for a sweep: " + cmd.Flag(name).Usage
	}
	cmd.MarkFlagRequired("out")

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		out := output.folder.out
		if out == "" {
			return usage(errors.New("--out is empty\ngive the table's name"))
		}
		set, err := shard.Gather(cmd.Context(), args)
		if err != nil {
			return err
		}
		isSweep := set.Schema().Kind == sweep.Kind
		if isSweep && !shard.NamesTable(out) {
			return mergeSweep(a, cmd, set, output)
		}
		if i := slices.IndexFunc(sweepOutputFlags, cmd.Flags().Changed); i >= 0 {
			return usage(fmt.Errorf("--%s is for a sweep that is merged into a folder\n"+
				"leave it out; a table's format follows the extension of --out", sweepOutputFlags[i]))
		}
		rows, err := set.Merge(cmd.Context(), out, a.progress)
		if err != nil {
			return err
		}
		if isSweep {
			a.note("Only the table was written. With a folder as --out, the analysis and the report are too.")
		}
		result := struct {
			File   string `json:"file"`
			Rows   int    `json:"rows"`
			Shards int    `json:"shards"`
		}{out, rows, set.Count()}
		return show(a, result, func(w io.Writer) {
			fmt.Fprintf(w, "%s: %s from %s\n", out, counted(rows, "row"), counted(set.Count(), "shard"))
		})
	}
	return cmd
}

func mergeSweep(a *app, cmd *cobra.Command, set *shard.Set, output sweepOutput) error {
	files, err := output.check()
	if err != nil {
		return err
	}
	table, err := set.Table(cmd.Context(), a.progress)
	if err != nil {
		return err
	}
	result, err := sweep.Analyse(table)
	if err != nil {
		return err
	}
	if err := result.Save(files, output.tableName(), set.Inputs()...); err != nil {
		return err
	}
	return showSweep(a, result, files)
}
