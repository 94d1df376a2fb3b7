package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/experiments/classify"
	"github.com/scanemg/scanemg/internal/atomicfile"
)

// recipeFlags chooses a recipe, overrides some of its settings, and says what a manifest does not.
type recipeFlags struct {
	name, window, step string
	causal             bool
	reading            readingFlags
}

func addRecipeFlags(cmd *cobra.Command) *recipeFlags {
	f, flags := new(recipeFlags), cmd.Flags()
	flags.StringVar(&f.name, "recipe", "",
		"a classifier's `recipe`: "+strings.Join(classify.Recipes(), ", ")+", or a TOML file")
	flags.StringVar(&f.window, "window", "", "`length` of the windows, such as 250ms, or whole (default the recipe's)")
	flags.StringVar(&f.step, "window-step", "",
		"`time` from one window's start to the next one's (default the recipe's)")
	flags.BoolVar(&f.causal, "causal", false,
		"filter forwards only, as --stream needs; --causal=false gives zero phase (default the recipe's)")
	f.reading.addRecordingFlags(cmd)
	cmd.RegisterFlagCompletionFunc("recipe",
		cobra.FixedCompletions(classify.Recipes(), cobra.ShellCompDirectiveDefault))
	return f
}

func (f *recipeFlags) recipe(cmd *cobra.Command) (classify.Recipe, error) {
	if err := f.reading.check(); err != nil {
		return classify.Recipe{}, err
	}
	recipe, err := classify.LoadRecipe(f.name)
	if err != nil {
		return recipe, usage(err)
	}
	if cmd.Flags().Changed("causal") {
		recipe.Causal = f.causal
	}
	windows := &recipe.Windows
	if f.window != "" {
		windows.Length, err = classify.ParseSpan(f.window)
		if err != nil {
			return recipe, usage(fmt.Errorf("--window: %w", err))
		}
		windows.Segments = 0
	}
	if f.step != "" {
		windows.Step, err = classify.ParseSpan(f.step)
		if err != nil {
			return recipe, usage(fmt.Errorf("--window-step: %w", err))
		}
		if windows.Step > windows.Length {
			return recipe, usage(fmt.Errorf("--window-step is %v, and the window %v\n"+
				"give a --window that is at least as long", windows.Step, windows.Length))
		}
	}
	return recipe, nil
}

// checkOutput reports an output, if there is one, that cannot be written or that would replace the recipe or the data.
func (f *recipeFlags) checkOutput(out string, data ...string) error {
	if out == "" {
		return nil
	}
	for _, path := range data {
		if err := classify.CheckOutput(out, path); err != nil {
			return err
		}
	}
	return atomicfile.Check(out, f.name)
}

func (a *app) classifyOptions(reading *readingFlags) classify.Options {
	return classify.Options{
		Reading: reading.options(), Seed: a.seed, Workers: a.workers, Progress: a.progress, Warn: a.warn,
	}
}

// blameSettings makes a wrong call of a fault in a recipe or in the way of validating.
func blameSettings(err error) error {
	if _, ok := errors.AsType[classify.SettingsError](err); ok {
		return usage(err)
	}
	return err
}
