package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/experiments/classify"
	"github.com/scanemg/scanemg/internal/atomicfile"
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
	cmd.Flags().StringVar(&out, "out", "", "the table's `file`: .arrow or .csv")
	cmd.MarkFlagRequired("recipe")
	cmd.MarkFlagRequired("out")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		recipe, err := flags.recipe(cmd)
		if err != nil {
			return err
		}
		if err := atomicfile.Check(out, flags.name); err != nil {
			return err
		}
		size, err := classify.Extract(cmd.Context(), args[0], recipe, out, a.classifyOptions(&flags.reading))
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
