package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
)

// show writes a command's result to standard output: as JSON with --json, and
// otherwise through text, whose tabs are lined up as columns.
func show[T any](a *app, result T, text func(w io.Writer)) error {
	a.bar.clear()
	if a.json {
		var encoded strings.Builder
		encoder := json.NewEncoder(&encoded)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(result); err != nil {
			return err
		}
		_, err := io.WriteString(a.stdout, withFlags(encoded.String()))
		return err
	}
	columns := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	text(columns)
	return columns.Flush()
}

// note tells the user something that is not the result, unless --quiet is given.
func (a *app) note(message string) {
	if !a.quiet {
		a.bar.clear()
		fmt.Fprintln(a.stderr, message)
	}
}

// warn tells the user of a reason to doubt the result, even with --quiet.
func (a *app) warn(message string) {
	a.bar.clear()
	fmt.Fprintln(a.stderr, "warning:", strings.ReplaceAll(withFlags(message), "\n", "\n  "))
}
