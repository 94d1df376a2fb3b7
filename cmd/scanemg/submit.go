package main

import (
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/scanemg/scanemg/cmd/scanemg/internal/shard"
	"github.com/scanemg/scanemg/cmd/scanemg/internal/slurm"
	"github.com/scanemg/scanemg/datasets"
)

// A clusterJob is what a command adds to its flags in order to go to Slurm.
type clusterJob struct {
	schema     datasets.Schema // of any one shard
	out        string
	folder     string   // for the shards
	mergeFlags []string // names of the flags that are the merge's, and not the shards'
	report     string   // where the merge writes one
	planned    bool     // the shards take --plan
}

// tableJob returns the job that makes one table.
func tableJob(schema datasets.Schema, out string) clusterJob {
	return clusterJob{schema: schema, out: out, folder: out + ".shards"}
}

// checkClusterTable reports a table that a merge job could not write.
func checkClusterTable(out string) error {
	if info, err := os.Stat(out); err == nil && !info.IsDir() && !info.Mode().IsRegular() {
		return usage(fmt.Errorf("a cluster cannot write to %s, which is not a file\ngive --out the name of one", out))
	}
	return shard.CheckOutput(out)
}

// submit sends a job to Slurm, or only prints it, and shows where it stands.
func (f *clusterFlags) submit(a *app, c clusterJob) error {
	ctx := f.cmd.Context()
	job, err := f.job(a, c)
	if err != nil {
		return err
	}
	if f.dryRun {
		s, err := job.DryRun(ctx)
		if err != nil {
			return err
		}
		if a.json {
			return show(a, s, nil)
		}
		a.note(strings.Join(append(earlierShards(s), "Nothing is submitted in a dry run."), "\n"))
		for _, script := range s.Scripts { // not through show, which would turn a tab into spaces
			if _, err := fmt.Fprintln(a.stdout, script); err != nil {
				return err
			}
		}
		return nil
	}

	s, err := job.Submit(ctx)
	if err != nil {
		return err
	}
	lines := earlierShards(s)
	if len(s.Submitted) > 0 {
		lines = append(lines, fmt.Sprintf("Submitted %s as job %d.", shard.Describe(s.Submitted, s.Shards), s.ArrayJob))
	}
	lines = append(lines,
		fmt.Sprintf("Job %d will merge the shards into %s. They and the logs go in %s.", s.MergeJob, c.out, c.folder))
	if f.wait {
		a.note(strings.Join(lines, "\n") + "\nCtrl-C ends the waiting, and not the jobs.")
		if err := job.Wait(ctx, s); err != nil {
			return err
		}
		lines = []string{
			fmt.Sprintf("%s: merged from %s; %s may now be deleted", c.out, counted(s.Shards, "shard"), c.folder),
		}
		if c.report != "" {
			defer a.note("The report is " + c.report)
		}
	}
	return show(a, s, func(w io.Writer) { fmt.Fprintln(w, strings.Join(lines, "\n")) })
}

func earlierShards(s *slurm.Submission) (lines []string) {
	if len(s.Done) > 0 {
		lines = append(lines, "Already made: "+shard.Describe(s.Done, s.Shards)+".")
	}
	if len(s.Queued) > 0 {
		lines = append(lines, "Still in the queue: "+shard.Describe(s.Queued, s.Shards)+".")
	}
	return lines
}

// job spells out the flags in force, those from --config too, so that a later edit of that file cannot reach the tasks.
func (f *clusterFlags) job(a *app, c clusterJob) (job slurm.Job, err error) {
	job = slurm.Job{Command: f.cmd.Name(), Arguments: f.cmd.Flags().Args(), MergeFlags: []string{"--out=" + c.out},
		CPUs: a.workers, Options: f.options, Note: a.note, Progress: a.progress}
	job.Program, err = os.Executable()
	if err != nil {
		return job, err
	}
	job.Dir, err = os.Getwd()
	if err != nil {
		return job, err
	}
	job.Shards = shard.Folder{Path: resolved(job.Dir, c.folder), Job: c.schema}

	own := []string{"out", "slurm", "wait", "dry-run", "sbatch", "config", "workers", "json", "quiet"}
	f.cmd.Flags().Visit(func(flag *pflag.Flag) {
		if slices.Contains(c.mergeFlags, flag.Name) {
			job.MergeFlags = append(job.MergeFlags, spell(flag)...)
		} else if !slices.Contains(own, flag.Name) {
			job.Flags = append(job.Flags, spell(flag)...)
		}
	})
	if c.planned {
		job.Flags = append(job.Flags, "--plan="+job.Shards.PlanPath())
	}
	return job, nil
}

// resolved returns the one absolute name of a path whose end need not exist,
// so that a job is known again from any folder.
func resolved(dir, path string) string {
	if !filepath.IsAbs(path) {
		path = dir + string(filepath.Separator) + path // Join would cancel a link against the .. after it
	}
	if real, err := filepath.EvalSymlinks(path); err == nil {
		return real
	}
	parent, name := filepath.Split(strings.TrimRight(path, string(filepath.Separator)))
	if parent == "" {
		return path
	}
	return filepath.Join(resolved(dir, parent), name)
}

// spell returns the words that give a flag its present value.
func spell(flag *pflag.Flag) (words []string) {
	values := []string{flag.Value.String()}
	if list, ok := flag.Value.(pflag.SliceValue); ok {
		values = list.GetSlice()
	}
	if flag.Value.Type() == "stringSlice" { // it reads its value as a row of CSV
		var row strings.Builder
		_ = csv.NewWriter(&row).WriteAll([][]string{values}) // a Builder takes all
		values = []string{strings.TrimSuffix(row.String(), "\n")}
	}
	for _, value := range values {
		words = append(words, "--"+flag.Name+"="+value)
	}
	return words
}
