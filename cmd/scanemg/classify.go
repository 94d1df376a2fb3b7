package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/experiments/classify"
)

func init() { commands = append(commands, newClassifyCommand) }

func newClassifyCommand(a *app) *cobra.Command {
	var path string
	var stream, windows, bySubject bool
	var reading readingFlags
	cmd := &cobra.Command{
		Use:     "classify FILE... --model MODEL",
		GroupID: groupRecordings,
		Short:   "Label recordings, or a live signal, with a trained classifier",
		Long: `Classify gives each recording the label that wins the vote over its windows. A FILE
may also be a manifest, which stands for its entries, or a table with the model's
features. The model carries its recipe, and a recording at another rate is resampled. One that is unlike those of
training is marked as out of range, with the cause: its label is then a guess.

With --stream the one FILE is - for standard input: text rows, or the binary
samples that --format describes. A line is printed as soon as each window is
complete, with its start and end in seconds, its label and that label's score.`,
		Example: `  scanemg classify new/*.edf --model hand.model
  scanemg classify manifest.csv --model hand.model --json
  scanemg classify patients.csv --model needle.model --by-subject
  acquire | scanemg classify - --model hand.model --stream --format int16le:8`,
		Args: cobra.MinimumNArgs(1),
	}
	cmd.Flags().StringVar(&path, "model", "", "the classifier's `file`, from 'scanemg train'")
	cmd.Flags().BoolVar(&stream, "stream", false, "label standard input as it arrives, window by window")
	cmd.Flags().BoolVar(&windows, "windows", false, "also give the label of each window")
	cmd.Flags().BoolVar(&bySubject, "by-subject", false,
		"give one label for each subject of a manifest; files that are named directly are one subject")
	cmd.MarkFlagsMutuallyExclusive("by-subject", "stream")
	cmd.MarkFlagsMutuallyExclusive("by-subject", "windows")
	cmd.MarkFlagRequired("model")
	reading.addRecordingFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if stream != slices.Contains(args, "-") || stream && len(args) > 1 {
			return usage(errors.New("--stream goes with - as the only FILE, and reads standard input\n" +
				"as in 'scanemg classify - --model MODEL --stream < FILE'"))
		}
		if err := reading.check(); err != nil {
			return err
		}
		model, err := classify.OpenModel(path)
		if err != nil {
			return err
		}
		if stream {
			return classifyStream(cmd.Context(), a, model, a.classifyOptions(&reading))
		}
		if bySubject {
			subjects, err := model.ClassifySubjects(cmd.Context(), args, a.classifyOptions(&reading))
			if err != nil {
				return err
			}
			return show(a, subjects, func(w io.Writer) { printSubjects(w, subjects) })
		}
		results, err := model.Classify(cmd.Context(), args, a.classifyOptions(&reading))
		if err != nil {
			return err
		}
		for i := range results {
			if !windows {
				results[i].Windows = nil
			}
		}
		return show(a, results, func(w io.Writer) { printLabels(w, results) })
	}
	return cmd
}

func printLabels(w io.Writer, results []classify.Labelled) {
	bySubject := slices.ContainsFunc(results, func(r classify.Labelled) bool { return r.SubjectLabel != "" })
	fmt.Fprint(w, "recording\tlabel\tscore")
	if bySubject {
		fmt.Fprint(w, "\tsubject\tsubject's label")
	}
	fmt.Fprintln(w)
	for _, r := range results {
		name := r.File
		if r.Entry != "" {
			name = r.Entry
		}
		fmt.Fprintf(w, "%s\t%s\t%.2f", printable(name), shownLabel(r.Label), r.Scores[r.Label])
		if bySubject {
			fmt.Fprintf(w, "\t%s\t%s", printable(r.Subject), printable(r.SubjectLabel))
		}
		fmt.Fprintln(w, shownCause(r.Cause))
		for _, window := range r.Windows {
			fmt.Fprintf(w, "  %.3f s\t%s\t\n", window.Start, shownLabel(window.Label))
		}
	}
	if notice := results[0].Notice; notice != "" {
		fmt.Fprintf(w, "\n%s\n", notice)
	}
}

func printSubjects(w io.Writer, subjects []classify.LabelledSubject) {
	fmt.Fprintln(w, "subject\trecordings\tlabel\tscore")
	for _, s := range subjects {
		fmt.Fprintf(w, "%s\t%d\t%s\t%.2f%s\n",
			printable(cmp.Or(s.Subject, "–")), len(s.Recordings),
			shownLabel(s.Label), s.Scores[s.Label], shownCause(s.Cause))
	}
	if notice := subjects[0].Notice; notice != "" {
		fmt.Fprintf(w, "\n%s\n", notice)
	}
}

// shownCause is the last cell of a row, for a result that is out of range.
func shownCause(cause string) string {
	if cause == "" {
		return ""
	}
	return "\tout of range: " + printable(cause)
}

func shownLabel(label string) string {
	if label == "" {
		return "(rejected)"
	}
	return printable(label)
}

// classifyStream writes each decision at once, unbuffered: as a line of text, or of JSON.
func classifyStream(ctx context.Context, a *app, model *classify.Model, options classify.Options) error {
	if err := model.CanStream(); err != nil { // before waiting for input
		return err
	}
	input, err := recordings.NewStream(a.stdin, "standard input", options.Reading)
	if err != nil {
		return err
	}
	for _, warning := range input.Warnings() {
		a.warn(warning)
	}
	stream, err := model.NewStream(input.Channels(), options)
	if err != nil {
		return err
	}
	if input.Channels()[0].Rate == 0 {
		a.note(fmt.Sprintf("the stream does not give its rate, and is taken to have the model's, %g Hz",
			model.Signal.Rate))
	}
	if model.Recipe.Notice != "" {
		a.note(model.Recipe.Notice)
	}
	encoder := json.NewEncoder(a.stdout)
	encoder.SetEscapeHTML(false)
	for ctx.Err() == nil {
		frame, err := input.Next()
		if errors.Is(err, io.EOF) {
			return stream.Finish()
		} else if err != nil {
			return err
		}
		d, err := stream.Push(frame)
		if err != nil {
			return err
		} else if d == nil {
			continue
		}
		for _, warning := range d.Warnings {
			a.warn(fmt.Sprintf("window at %g s: %s", d.Start, warning))
		}
		if a.json {
			err = encoder.Encode(d)
		} else {
			_, err = fmt.Fprintf(a.stdout, "%.3f\t%.3f\t%s\t%.2f\n",
				d.Start, d.End, shownLabel(d.Label), d.Scores[d.Label])
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}
