package main

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/experiments/studies"
)

// A sizeLimit is the most that a flag may ask for when a command of the docs is tested.
type sizeLimit struct {
	flag         string
	most         float64
	when, unless string // a flag that must be given, or must not be, for the command to take this one
}

var sizeLimits = map[string][]sizeLimit{
	"run":      {{flag: "units", most: 600}, {flag: "test-units", most: 100}, {flag: "epochs", most: 2}},
	"generate": {{flag: "units", most: 300, unless: "parameters"}},
	"train": {
		{flag: "test-units", most: 100, when: "test-units"},
		{flag: "epochs", most: 2, when: "epochs"},
	},
	"estimate":    {{flag: "units", most: 600, unless: "model"}, {flag: "epochs", most: 2, unless: "model"}},
	"reconstruct": {{flag: "units", most: 600, unless: "model"}, {flag: "epochs", most: 2, unless: "model"}},
	"evaluate":    {{flag: "repeats", most: 2, when: "repeats"}},
	"decompose":   {{flag: "trials", most: 2}},
	"sweep": {
		{flag: "repeats", most: 5, unless: "global"},
		{flag: "sobol-samples", most: 50, when: "global"},
	},
	"synth needle":  {{flag: "subjects", most: 3}, {flag: "duration", most: 2}, {flag: "unit-fibres", most: 30}},
	"synth surface": {{flag: "subjects", most: 5}, {flag: "duration", most: 1}, {flag: "unit-fibres", most: 20}},
	"synth scan":    {{flag: "subjects", most: 3}},
}

// smallMain is the program that the docs' commands run.
func smallMain() {
	os.Args = append(os.Args[:1], shrink(os.Args[1:])...)
	main()
}

// shrink adds flags that hold a call to its limits. The call's own stay, so that a fault in them is still found.
func shrink(args []string) []string {
	cmd, rest, err := new(app).newRoot().Find(args)
	if err != nil || cmd.ParseFlags(rest) != nil {
		return args
	}
	flags := cmd.Flags()
	for _, limit := range limitsOf(cmd) {
		f := flags.Lookup(limit.flag)
		if f == nil || flags.Changed(limit.unless) || limit.when != "" && !flags.Changed(limit.when) {
			continue
		}
		// A default of 0 leaves the size to the command.
		size, _ := strconv.ParseFloat(f.Value.String(), 64)
		if size > limit.most || size == 0 && !f.Changed {
			args = append(slices.Clip(args), fmt.Sprintf("--%s=%g", limit.flag, limit.most))
		}
	}
	return args
}

func limitsOf(cmd *cobra.Command) (limits []sizeLimit) {
	path := strings.TrimPrefix(cmd.CommandPath(), "scanemg ")
	name, isStudy := strings.CutPrefix(path, "experiment ")
	if !isStudy {
		return sizeLimits[path]
	}
	study, _ := studies.Find(name)
	for _, size := range study.Sizes {
		limits = append(limits, sizeLimit{flag: size.Name, most: float64(size.Min)})
	}
	return limits
}

func TestShrinkingOnlyLowersSizes(t *testing.T) {
	for call, added := range map[string]string{
		"generate --units 1000000":     " --units=300",
		"generate --units 10":          "",
		"generate --units 0":           "",
		"generate --unist 1000000":     "",
		"estimate a.csv":               " --units=600 --epochs=2",
		"estimate a.csv --model m":     "",
		"sweep --global":               " --sobol-samples=50",
		"experiment one-fibre --out x": " --values=10",
	} {
		if got := strings.Join(shrink(strings.Fields(call)), " "); got != call+added {
			t.Errorf("%s becomes %s", call, got)
		}
	}
}
