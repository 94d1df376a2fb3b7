// Package slurm runs a job's shards as a Slurm job array, followed by a job that merges them.
// It talks to Slurm only through sbatch, squeue, scancel and scontrol.
package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// GrantedCPUs returns how many CPUs Slurm has given this process, or 0 outside a job.
func GrantedCPUs() int {
	// The first is set only if --cpus-per-task was given.
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if n, err := strconv.Atoi(os.Getenv(name)); err == nil && n > 0 {
			return n
		}
	}
	return 0
}

// Installed reports which of the commands that a submission needs is not on the PATH.
func Installed() error {
	for _, program := range []string{"sbatch", "squeue"} {
		if _, err := exec.LookPath(program); err != nil {
			return fmt.Errorf("%s was not found on the PATH, so there is no Slurm to submit to\n"+
				"run this on a cluster's login node, or leave out --slurm; --dry-run prints the scripts", program)
		}
	}
	return nil
}

// run runs one of Slurm's commands, and returns what it prints on its two streams.
func run(ctx context.Context, input, program string, args ...string) (output, remarks string, err error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.Env = strings.NewReader(input), &stdout, &stderr, environment()
	err = cmd.Run()
	remarks = strings.TrimSpace(stderr.String())
	switch {
	case ctx.Err() != nil:
		err = ctx.Err()
	case err != nil && remarks != "":
		err = errors.New(remarks) // it starts with the program's name
	case err != nil:
		err = fmt.Errorf("%s: %w", program, err)
	}
	return stdout.String(), remarks, err
}

// environment is the user's, without the variables that would hide jobs from squeue or scancel, make an
// array of the merge, block sbatch, or pass the CPUs of an enclosing job on to the new ones.
func environment() []string {
	env := slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return slices.ContainsFunc([]string{
			"SQUEUE_", "SCANCEL_", "SBATCH_ARRAY_INX=", "SBATCH_WAIT=", "SBATCH_ERROR=", "SLURM_CPUS_PER_TASK=",
		},
			func(prefix string) bool { return strings.HasPrefix(entry, prefix) })
	})
	if cluster := os.Getenv("SBATCH_CLUSTERS"); cluster != "" {
		env = append(env, "SLURM_CLUSTERS="+cluster) // so that all four commands mean the same one
	}
	return env
}

// sbatch submits a script, and returns the job's number.
func sbatch(ctx context.Context, s Script, note func(string)) (int, error) {
	output, remarks, err := run(ctx, s.Text, "sbatch", s.Options...)
	if err != nil {
		return 0, err
	}
	if remarks != "" {
		note(remarks)
	}
	// --parsable gives NUMBER or NUMBER;CLUSTER. A site's wrapper may print lines of its own around it.
	found := regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:;\S+)?\s*$`).FindAllStringSubmatch(output, -1)
	if found == nil {
		return 0, fmt.Errorf("sbatch printed %.200q, and no job number\nsee with squeue whether the job was submitted",
			output)
	}
	return strconv.Atoi(found[len(found)-1][1])
}

// arrayLimit returns the most shards that one array can hold, if scontrol tells.
func arrayLimit(ctx context.Context) (limit int, setting string, known bool) {
	config, _, _ := run(ctx, "", "scontrol", "show", "config") // if it fails, sbatch has the last word
	for _, match := range regexp.MustCompile(`\b(MaxArraySize|max_array_tasks) *= *(\d+)`).FindAllStringSubmatch(config,
		-1) {
		if n, err := strconv.Atoi(match[2]); err == nil && (!known || n < limit) {
			limit, setting, known = n, match[1], true
		}
	}
	return limit, setting, known
}

// An entry is one job, or one task of an array, that the controller remembers.
type entry struct {
	id     int // of the array, for a task
	index  int // in the array
	state  string
	reason string
}

// ended reports whether the job is over for good. Any state that is not known here counts as alive.
func (e entry) ended() bool {
	return slices.Contains([]string{
		"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED",
		"NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT",
	}, e.state)
}

// working reports whether the job may still do its work. One that is completing has done it or been killed.
func (e entry) working() bool { return !e.ended() && e.state != "COMPLETING" }

// A queue is what the controller knows of one job: tasks and merges, each with the latest last.
type queue struct{ tasks, merges []entry }

func (j Job) queue(ctx context.Context) (queue, error) {
	output, _, err := run(ctx, "", "squeue", "--noheader", "--all", "--array", "--states=all",
		"--name="+j.name(arrayRole)+","+j.name(mergeRole), "--format=%j|%F|%K|%T|%r")
	return j.parseQueue(output), err
}

func (j Job) parseQueue(output string) (q queue) {
	for line := range strings.Lines(output) {
		fields := strings.SplitN(strings.TrimSpace(line), "|", 5)
		if len(fields) < 5 {
			continue // a cluster's name, or a site's banner
		}
		id, err := strconv.Atoi(fields[1])
		if err != nil {
			continue
		}
		e := entry{id: id, state: fields[3], reason: fields[4]}
		if fields[0] == j.name(mergeRole) {
			q.merges = append(q.merges, e)
			continue
		}
		e.index, err = strconv.Atoi(fields[2])
		if err == nil && fields[0] == j.name(arrayRole) {
			q.tasks = append(q.tasks, e)
		}
	}
	for _, entries := range [][]entry{q.tasks, q.merges} {
		slices.SortFunc(entries, func(a, b entry) int {
			return cmp.Or(cmp.Compare(a.id, b.id), cmp.Compare(a.index, b.index))
		})
	}
	return q
}

// ids returns the distinct numbers of the entries that pass a test.
func ids(entries []entry, test func(entry) bool) (found []int) {
	for _, e := range entries {
		if test(e) {
			found = append(found, e.id)
		}
	}
	return slices.Compact(found)
}

func texts(numbers []int) (words []string) {
	for _, n := range numbers {
		words = append(words, strconv.Itoa(n))
	}
	return words
}
