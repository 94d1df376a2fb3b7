package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/experiments/classify"
)

func init() { commands = append(commands, newRecipeCommand) }

func newRecipeCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "recipe [NAME]",
		GroupID: groupLearning,
		Short:   "List the recipes for classifying recordings, or print one to edit",
		Long: `A recipe is a TOML file that chooses each stage of a classifier: filters, windows,
features, selection, projection, rule and vote. Without a name, this lists the
built-in recipes. With --json it prints every setting, defaults included, and
also takes a file of your own.`,
		Example: `  scanemg recipe
  scanemg recipe surface > mine.toml
  scanemg evaluate manifest.csv --recipe mine.toml`,
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: classify.Recipes(),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return listRecipes(a)
			}
			if a.json {
				recipe, err := classify.LoadRecipe(args[0])
				if err != nil {
					return usage(err)
				}
				return show(a, recipe, nil)
			}
			text, err := classify.RecipeText(args[0])
			if err != nil {
				return usage(err)
			}
			_, err = a.stdout.Write(text)
			return err
		},
	}
}

func listRecipes(a *app) error {
	type summary struct {
		Name        string `json:"name"`
		Description string `json:"description"`
	}
	var summaries []summary
	for _, name := range classify.Recipes() {
		recipe, err := classify.LoadRecipe(name)
		if err != nil {
			return err
		}
		summaries = append(summaries, summary{name, recipe.Description})
	}
	return show(a, summaries, func(w io.Writer) {
		for _, s := range summaries {
			fmt.Fprintf(w, "%s\t%s\n", s.Name, s.Description)
		}
	})
}
