package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/experiments/synth"
	"github.com/scanemg/scanemg/internal/suggest"
)

func init() { synthKinds = append(synthKinds, newSynthSurfaceCommand) }

func newSynthSurfaceCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "surface --out DIR",
		Short: "Surface EMG of force levels or of movements",
		Long: `Simulates a pair of electrodes on the skin above each muscle, under a layer of fat.
The classes are three levels of force in one muscle, five movements of four
muscles with crosstalk, or tasks of your own. Every subject does every task.`,
		Example: `  scanemg synth surface --subjects 20 --out forces
  scanemg evaluate forces/manifest.csv --recipe force-levels
  scanemg synth surface --classes movements --out movements
  scanemg synth surface --task flex=40,5 --task extend=5,40 --drive bursts --out wrist`,
	}
	surface, flags := synth.DefaultSurface(), cmd.Flags()
	classes := flags.String("classes", "force-levels", "the `set` of tasks: force-levels or movements")
	completeWith(cmd, "classes", "force-levels", "movements")
	tasks := flags.StringArray("task", nil,
		"a class of your own as `NAME=EFFORT,...`, with each muscle's effort in %; may be repeated")
	cmd.MarkFlagsMutuallyExclusive("classes", "task")
	flags.IntVar(&surface.Trials, "trials", surface.Trials, "`number` of recordings of each task by each subject")
	addMuscleFlags(flags, &surface.Muscle)
	addContractionFlags(cmd, &surface.Contraction)
	flags.Var(tissueFlag{&surface.Tissue}, "tissue", tissueHelp)
	rangeFlag(flags, &surface.Fat, "fat", "range of the fat's thickness, mm")
	numberFlag(flags, &surface.Spacing, "spacing", "distance between a pair's electrodes, `mm`")
	rangeFlag(flags, &surface.Distance, "distance", "range of the pairs' distance from the end plates, mm")
	numberFlag(flags, &surface.Gap, "gap", "distance between neighbouring muscles, `mm`")
	numberFlag(flags, &surface.Shift, "shift", "most by which the electrodes miss the muscles' middles, `mm`")
	numberFlag(flags, &surface.Rate, "rate", "sampling rate, `Hz`")
	return makeSynthKind(a, cmd, 10, &surface.Amplifier, func() (kind synth.Kind, err error) {
		surface.Tasks, err = chooseTasks(*classes, *tasks)
		return surface, err
	})
}

func chooseTasks(set string, own []string) (tasks []synth.Task, err error) {
	for _, text := range own {
		label, list, _ := strings.Cut(text, "=")
		efforts, err := parseNumbers(list, ",", strings.Count(list, ",")+1)
		if err != nil {
			return nil, fmt.Errorf("--task %s: %w\ngive a name and each muscle's effort, as in grip=40,10", text, err)
		}
		tasks = append(tasks, synth.Task{Label: label, Efforts: efforts})
	}
	switch {
	case tasks != nil:
		return tasks, nil
	case set == "force-levels":
		return synth.ForceLevels(), nil
	case set == "movements":
		return synth.Movements(), nil
	}
	return nil, suggest.Unknown("set of classes", set, []string{"force-levels", "movements"})
}
