package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/cmd/scanemg/internal/shard"
	"github.com/scanemg/scanemg/experiments"
)

// followDesign makes a generation simulate the rows of a table, and says what becomes of each column.
func (a *app) followDesign(cmd *cobra.Command, g *experiments.Generation, path, out string) (err error) {
	if cmd.Flags().Changed("units") {
		return usage(errors.New("--units does not go with --parameters, which has a row for each unit\nleave it out"))
	}
	if err := shard.CheckOutput(out, tableFiles([]string{path})...); err != nil {
		return err
	}
	g.Design, err = experiments.ReadDesign(path)
	if err != nil {
		return err
	}
	g.Units = g.Design.Units()
	tell := func(what string, names []string) {
		if len(names) > 0 {
			a.note(fmt.Sprintf("%s: %.300s.", what, printable(strings.Join(names, ", "))))
		}
	}
	tell("Not in the table, and so drawn from their ranges", g.Design.Drawn())
	tell("Carried along, and not simulated", g.Design.Carried())
	tell("Not read, as the simulation gives its own", g.Design.Replaced())
	return nil
}
