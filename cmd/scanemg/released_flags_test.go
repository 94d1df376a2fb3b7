package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// wider lists, for a flag's released type, the later types that take every value that it took.
var wider = map[string][]string{}

// TestReleasedFlags holds every command and flag of the release, hidden ones too.
// testdata/released/flags.txt is what listFlags gave in commit 0c88e3d.
func TestReleasedFlags(t *testing.T) {
	released, err := os.ReadFile("testdata/released/flags.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, fault := range lostFlags(string(released), new(app).newRoot()) {
		t.Error(fault)
	}
}

func TestLostFlagsAreNoticed(t *testing.T) {
	released := listFlags(new(app).newRoot())
	for want, spoil := range map[string]func(root *cobra.Command){
		"scanemg merge: the command is gone": func(root *cobra.Command) {
			root.RemoveCommand(findCommand(root, "scanemg merge"))
		},
		"scanemg info: --rate is gone": func(root *cobra.Command) {
			findCommand(root, "scanemg info").ResetFlags()
		},
		"scanemg run: --units was of type int, and is of type bool": func(root *cobra.Command) {
			run := findCommand(root, "scanemg run")
			run.ResetFlags()
			run.Flags().Bool("units", false, "")
		},
	} {
		root := new(app).newRoot()
		spoil(root)
		if faults := lostFlags(released, root); !slices.Contains(faults, want) {
			t.Errorf("got %q, want %q among them", faults, want)
		}
	}
}

// listFlags gives a line for each command, and below it one for each flag that it adds, with its type.
func listFlags(cmd *cobra.Command) string {
	var list strings.Builder
	fmt.Fprintln(&list, cmd.CommandPath())
	withBuiltIns(cmd).LocalFlags().VisitAll(func(f *pflag.Flag) {
		fmt.Fprintf(&list, "\t--%s %s\n", f.Name, f.Value.Type())
		if f.Shorthand != "" {
			fmt.Fprintf(&list, "\t-%s %s\n", f.Shorthand, f.Value.Type())
		}
	})
	for _, child := range cmd.Commands() {
		list.WriteString(listFlags(child))
	}
	return list.String()
}

// withBuiltIns adds what cobra otherwise adds only as a command runs.
func withBuiltIns(cmd *cobra.Command) *cobra.Command {
	cmd.InitDefaultHelpFlag()
	if !cmd.HasParent() {
		cmd.InitDefaultVersionFlag()
		cmd.InitDefaultHelpCmd()
		cmd.InitDefaultCompletionCmd()
	}
	return cmd
}

// findCommand returns the command of a path such as "scanemg synth scan", or nil.
func findCommand(root *cobra.Command, path string) *cobra.Command {
	cmd, rest, err := withBuiltIns(root).Find(strings.Fields(path)[1:])
	if err != nil || len(rest) > 0 {
		return nil
	}
	return withBuiltIns(cmd)
}

// lostFlags says which lines of a list from listFlags no longer hold.
func lostFlags(released string, root *cobra.Command) (faults []string) {
	var cmd *cobra.Command
	for line := range strings.Lines(released) {
		if !strings.HasPrefix(line, "\t") {
			cmd = findCommand(root, line)
			if cmd == nil {
				faults = append(faults, strings.TrimSpace(line)+": the command is gone")
			}
			continue
		}
		if cmd == nil {
			continue
		}
		name, was, _ := strings.Cut(strings.TrimSpace(line), " ")
		f := lookUpFlag(cmd, name)
		switch {
		case f == nil:
			faults = append(faults, fmt.Sprintf("%s: %s is gone", cmd.CommandPath(), name))
		case f.Value.Type() != was && !slices.Contains(wider[was], f.Value.Type()):
			faults = append(faults,
				fmt.Sprintf("%s: %s was of type %s, and is of type %s", cmd.CommandPath(), name, was, f.Value.Type()))
		}
	}
	return faults
}

func lookUpFlag(cmd *cobra.Command, dashed string) *pflag.Flag {
	name, long := strings.CutPrefix(dashed, "--")
	if long {
		return cmd.Flag(name)
	}
	return cmp.Or(cmd.Flags().ShorthandLookup(dashed[1:]), cmd.InheritedFlags().ShorthandLookup(dashed[1:]))
}
