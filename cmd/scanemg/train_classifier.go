package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/experiments/classify"
	"github.com/scanemg/scanemg/internal/atomicfile"
)

func init() { trainClassifier = newTrainClassifierJob }

func newTrainClassifierJob(a *app, cmd *cobra.Command) classifierJob {
	flags := addRecipeFlags(cmd)
	return func(cmd *cobra.Command, call learningCall) error {
		if call.reports.Wanted() {
			return usage(errors.New("training a classifier tests nothing, so there is no report\n" +
				"give --report to 'scanemg evaluate'"))
		}
		recipe, err := flags.recipe(cmd)
		if err != nil {
			return err
		}
		if err := flags.checkOutput(call.out, call.data...); err != nil {
			return err
		}
		options := a.classifyOptions(&flags.reading)
		options.Features, options.Also = call.columns, call.data[1:]
		model, size, err := classify.Train(cmd.Context(), call.data[0], recipe, options)
		if err != nil {
			return blameSettings(err)
		}
		if err := atomicfile.Write(call.out, model.Write); err != nil {
			return err
		}
		result := struct {
			Model   string                   `json:"model"`
			Recipe  string                   `json:"recipe"`
			Classes []string                 `json:"classes"`
			Data    classify.Size            `json:"data"`
			Signal  classify.Signal          `json:"signal"`
			Columns *datasets.FeatureColumns `json:"columns,omitempty"`
		}{call.out, recipe.Name, model.Classes(), size, model.Signal, model.Columns()}
		a.noteColumnFlags(result.Columns, call.columns)
		return show(a, result, func(w io.Writer) {
			fmt.Fprintf(w, "model\t%s\nrecipe\t%s\ndata\t%v\nclasses\t%s\n",
				call.out, recipe.Name, size, printable(strings.Join(result.Classes, ", ")))
			printColumns(w, result.Columns)
		})
	}
}
