package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/internal/atomicfile"
)

func init() { commands = append(commands, newConvertCommand) }

// A conversion is one call of convert, and its result.
type conversion struct {
	fileInfo
	Files []string `json:"files"`

	in, out string
	flags   *readingFlags
	grid    gridFlags
}

func newConvertCommand(a *app) *cobra.Command {
	var c conversion
	cmd := &cobra.Command{
		Use:     "convert FILE --out FILE",
		GroupID: groupFiles,
		Short:   "Save a recording, scan or data set in another format",
		Long: `Convert writes a file in the format of the output's extension:

  a recording  .csv, .arrow, .parquet, .npy, .edf, .wav, or .hea for WFDB
  a scan       .csv, .arrow, .parquet or .npy
  a data set   .arrow, .parquet or .csv

EDF and WFDB hold 16 bits over each channel's range, and WAV single precision.
The other formats lose nothing of the values.

A scan whose positions are repeated, missing or uneven is put on an even grid.
--corridor, --window, --to-step and --to-rate crop it and resample it.`,
		Example: `  scanemg convert session.edf --channels EXG1-EXG2 --out session.csv
  scanemg convert matrix.mat --rate 20000 --step 0.05 --unit mV --out scan.csv
  scanemg convert long.csv --corridor -1.5:1.5 --to-rate 20000 --out short.csv`,
		Args: cobra.ExactArgs(1),
	}
	flags := addAnyFileFlags(cmd)
	cmd.Flags().StringVar(&c.out, "out", "", "the `file` to write")
	cmd.MarkFlagRequired("out")
	c.grid.add(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		c.in, c.flags, c.Files = args[0], &flags.readingFlags, []string{c.out}
		c.Kind, err = flags.kindOf(c.in)
		if err != nil {
			return err
		}
		if flag := c.grid.given(); flag != "" && c.Kind != fileScan {
			return usage(fmt.Errorf("--%s puts a scan on another grid, and %s is a %s", flag, c.in, c.Kind))
		}
		switch c.Kind {
		case fileRecording:
			err = c.recording(a)
		case fileScan:
			err = c.scan(a)
		case fileTable:
			err = c.table(cmd.Context(), a)
		default:
			err = usage(fmt.Errorf("%s is of the kind %q, and convert takes recordings, scans and tables\n"+
				"to save its cells in another format, give --as table", c.in, c.Kind))
		}
		if err != nil {
			return err
		}
		return show(a, c, func(w io.Writer) {
			fmt.Fprintf(w, "%s: %s, %s\n", strings.Join(c.Files, ", "), c.Kind, c.Format)
		})
	}
	return cmd
}

// checkFiles reports an output that cannot be written, or would replace one of the inputs.
func (c *conversion) checkFiles(inputs ...string) error {
	for _, path := range c.Files {
		if err := atomicfile.Check(path, inputs...); err != nil {
			return err
		}
	}
	return nil
}

func (c *conversion) recording(a *app) (err error) {
	c.Format, c.Files, err = recordings.Outputs(c.out)
	if err != nil {
		return usage(err)
	}
	if err := c.checkFiles(c.in); err != nil {
		return err
	}
	file, err := c.flags.readRecording(a, c.in)
	if err != nil {
		return err
	}
	if err := c.checkFiles(file.Paths...); err != nil {
		return err
	}
	if err := recordings.Write(c.out, &file.Recording); err != nil {
		return fmt.Errorf("%s: %w", c.in, err)
	}
	for _, loss := range recordings.Losses(c.out, &file.Recording) {
		a.warn(loss)
	}
	if len(file.Spare) > 0 {
		a.warn(fmt.Sprintf("%s: what is no signal is left out: %s\n--channels LIST says which to keep",
			c.in, printable(strings.Join(file.Spare, ", "))))
	}
	return nil
}

func (c *conversion) table(ctx context.Context, a *app) (err error) {
	c.Format, c.Files, err = datasets.Outputs(c.out)
	if err != nil {
		return usage(err)
	}
	if err := c.checkFiles(c.in); err != nil {
		return err
	}
	table, err := datasets.Open(c.in)
	if err != nil {
		return err
	}
	defer table.Close()
	w, err := datasets.Create(c.out, table.Schema())
	if err != nil {
		return err
	}
	defer w.Discard()
	if err := a.eachBlock(ctx, table, w.Write); err != nil {
		return err
	}
	return w.Close()
}
