package slurm

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/cmd/scanemg/internal/shard"
)

// A Job is a command whose work is split into shards.
type Job struct {
	Shards  shard.Folder // with an absolute path
	Dir     string       // the absolute path of the folder that the commands run in
	Program string       // the absolute path of scanemg

	// Command and Flags, then --shard and --out, then Arguments make one shard.
	Command          string
	Flags, Arguments []string
	// MergeFlags go to merge, before the folder of shards.
	MergeFlags []string

	CPUs    int // for each shard; 0 leaves it to Options or to the cluster
	Options Options

	Note     func(message string)
	Progress func(stage string, done, total int)
}

// A Script is one call of sbatch. Options go on its command line, where they need no
// quoting and win over SBATCH_ variables; #SBATCH lines have neither merit.
type Script struct {
	Options []string `json:"options"`
	Text    string   `json:"script"`
}

// String returns the call as one would type it.
func (s Script) String() string {
	return fmt.Sprintf("sbatch %s <<'END'\n%sEND\n", quote(s.Options...), s.Text)
}

const arrayRole, mergeRole = "shards", "merge"

func (j Job) count() int { return j.Shards.Job.Shard.Count }

// name is that of a job in the queue. It stands for the folder, so that any later call finds the job.
func (j Job) name(role string) string {
	sum := sha256.Sum256([]byte(j.Shards.Path))
	return fmt.Sprintf("scanemg-%x-%s", sum[:5], role)
}

func (j Job) file(name string) string { return filepath.Join(j.Shards.Path, name) }

// receipt is an empty file that a merge leaves when it succeeds. Slurm forgets a job within minutes of its end.
func (j Job) receipt() string { return j.file("merged") }

const mergeLog = "merge.log"

func shardLog(index string) string { return "task-" + index + ".log" }

// validate refuses text that would not come through sbatch as it is.
func (j Job) validate() error {
	for _, text := range slices.Concat([]string{j.Shards.Path, j.Dir, j.Program}, j.Flags, j.Arguments, j.MergeFlags) {
		if strings.ContainsAny(text, "\r\n") {
			return fmt.Errorf("%q has a line break, which cannot go in a job script\nchoose another name", text)
		}
	}
	if strings.Contains(j.Shards.Path, `\`) {
		return fmt.Errorf("%s has a backslash, which Slurm would drop from the names of its logs\n"+
			"choose an --out without one", j.Shards.Path)
	}
	return nil
}

func (j Job) script(role, log, command string, options ...string) Script {
	return Script{
		Options: slices.Concat(j.Options.words, options, []string{
			"--parsable", "--job-name=" + j.name(role), "--open-mode=truncate",
			"--output=" + filepath.Join(strings.ReplaceAll(j.Shards.Path, "%", "%%"), log),
		}),
		Text: fmt.Sprintf("#!/bin/sh\nset -eu\ncd %s\n%s\n", quote(j.Dir), command),
	}
}

func (j Job) arrayScript(indices []int) Script {
	const index = `"$SLURM_ARRAY_TASK_ID"`
	before, after, _ := strings.Cut(filepath.Base(j.Shards.File(0)), "0")
	command := fmt.Sprintf("exec %s --shard=%s/%d %s%s%s",
		quote(slices.Concat([]string{j.lastingProgram(), j.Command}, j.Flags)...),
		index, j.count(), quote("--out="+j.file(before)), index, after)
	if len(j.Arguments) > 0 {
		command += " -- " + quote(j.Arguments...)
	}
	s := j.script(arrayRole, shardLog("%a"), command, "--array="+shard.List(indices)+j.Options.throttle)
	if j.CPUs > 0 { // first, so that the user's own option wins
		s.Options = slices.Insert(s.Options, 0, fmt.Sprint("--cpus-per-task=", j.CPUs))
	}
	return s
}

// mergeScript waits for the arrays to end, well or badly. With afterok, one failed task would leave the
// merge pending for ever, even if the task were requeued; as it is, the merge names what is missing.
func (j Job) mergeScript(arrays []string) Script {
	var options []string
	if len(arrays) > 0 {
		options = append(options, "--dependency=afterany:"+strings.Join(arrays, ":"))
	}
	merge := slices.Concat([]string{j.lastingProgram(), "merge"}, j.MergeFlags, []string{j.Shards.Path})
	return j.script(mergeRole, mergeLog, quote(merge...)+"\n: >"+quote(j.receipt()), options...)
}

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_./:,=+@%-]+$`)

// quote writes words so that a POSIX shell reads them back as they are.
func quote(words ...string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
