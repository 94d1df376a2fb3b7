//go:build unix

package slurm

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/cmd/scanemg/internal/shard"
	"github.com/scanemg/scanemg/datasets"
)

// Whole submissions are tested in cmd/scanemg/testdata: script/slurm.txtar with mocks, and slurm/ with Slurm.

func testJob(folder string) Job {
	return Job{
		Shards:  shard.Folder{Path: folder, Job: datasets.Schema{Shard: &datasets.Shard{Count: 10, Items: 10}}},
		Dir:     folder,
		Program: "/usr/bin/printf",
	}
}

func TestUserTextStaysTextInAScript(t *testing.T) {
	words := []string{
		"", "a b", "it's", `"x"`, "$HOME", "$(false)", "`false`", "a;b", "*", "~", "#c", `\n`, "%a",
		"!!", "{a,b}", "a\tb", "é", "\xff", "END", "-x",
	}
	folder := filepath.Join(t.TempDir(), `0 '$x" *`)
	if err := os.Mkdir(folder, 0o777); err != nil {
		t.Fatal(err)
	}
	j := testJob(folder)
	j.Command, j.Flags, j.Arguments = `%s\n`, words, words
	shell := exec.Command("sh", "-c", j.arrayScript([]int{7}).Text)
	shell.Env = []string{"SLURM_ARRAY_TASK_ID=7"}
	got, err := shell.Output()
	want := slices.Concat(words, []string{"--shard=7/10", "--out=" + j.Shards.File(7), "--"}, words, []string{""})
	if err != nil || string(got) != strings.Join(want, "\n") {
		t.Errorf("the program got %q (%v), want %q", got, err, want)
	}

	j.Flags = []string{"a\nb"}
	if err := j.validate(); err == nil || !strings.Contains(err.Error(), "line break") {
		t.Errorf("a line break gave %v", err)
	}
}

func TestParseOptions(t *testing.T) {
	o, err := ParseOptions([]string{` -p short  --comment="it's $HOME" -A '' `, "--time", "5", "--array=%3"})
	want := []string{"-p", "short", "--comment=it's $HOME", "-A", "", "--time", "5"}
	if err != nil || !slices.Equal(o.words, want) || o.throttle != "%3" {
		t.Errorf("got %q, %v", o, err)
	}
	const harmless = "--cluster-constraint=a --wait-all-nodes=1 --deadline=now --qos=d -pdebug -v"
	if _, err := ParseOptions([]string{harmless}); err != nil {
		t.Error("options that only look like reserved ones:", err)
	}
	for text, want := range map[string]string{
		"time=5": "dashes", "--time=5 job.sh": "dashes", "-- job.sh": "dashes", `--comment="a`: "left open",
		"--array=0-9": "--array cannot", "-Jname": "--job-name cannot",
		"-M other": "SLURM_CLUSTERS", "--wait": "own --wait",
		"--cluster=foo": "--clusters cannot", "--dep=afterok:1": "take --dep for it", "--job x": "--job-name cannot",
		"--out=a": "--output cannot", "-vd afterok:1": "--dependency cannot", "-HW": "--wait cannot",
		"-Q": "--quiet cannot",
	} {
		if _, err := ParseOptions([]string{text}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", text, err, want)
		}
	}
}

func FuzzSplit(f *testing.F) {
	f.Add(`-p a --comment="b 'c'" ''`)
	f.Fuzz(func(t *testing.T, text string) {
		words, err := split(text)
		if err == nil && !strings.ContainsAny(text, `'"`) &&
			!slices.Equal(words, strings.Fields(string([]rune(text)))) {
			t.Errorf("%q gave %q", text, words)
		}
	})
}

func TestWhatCountsAsInTheQueue(t *testing.T) {
	j := testJob("/data/a.shards")
	q := j.parseQueue(strings.NewReplacer("ARRAY", j.name(arrayRole), "MERGE", j.name(mergeRole)).Replace(`CLUSTER: far
ARRAY|12|2|SUSPENDED|None
ARRAY|9|0|COMPLETED|None
ARRAY|9|1|COMPLETING|None
ARRAY|9|2|OUT_OF_MEMORY|OutOfMemory
ARRAY|9|3|REQUEUE_HOLD|launch failed|held
ARRAY|9|4|SOME_NEW_STATE|None
ARRAY|7|N/A|CANCELLED|None
MERGE|13|N/A|PENDING|Dependency
MERGE|10|N/A|CANCELLED|Dependency
another|14|5|RUNNING|None
`))
	j.Progress = func(string, int, int) {}
	s, err := j.survey(t.Context(), q)
	if err != nil {
		t.Fatal(err)
	}
	got, want := fmt.Sprint(s.Queued, s.Submitted, s.arrays, s.merges), "[2 3 4] [0 1 5 6 7 8 9] [9 12] [13]"
	if got != want {
		t.Errorf("queued, to submit, arrays and merges are %s, want %s", got, want)
	}
}

func TestOnlyAPassingBinaryIsCopied(t *testing.T) {
	t.Setenv("TMPDIR", "/scratch/tmp/")
	for program, copied := range map[string]bool{
		"/home/a/go/bin/scanemg":                               false,
		"/scratch/tmpl/scanemg":                                false,
		"/tmp/scanemg":                                         true,
		"/scratch/tmp/scanemg":                                 true,
		"/work/go-build123/b001/exe/scanemg":                   true,
		"/cache/5f/" + strings.Repeat("5f", 32) + "-d/scanemg": true,
	} {
		j := testJob("/data/a.shards")
		j.Program = program
		if got := j.lastingProgram(); (got == "/data/a.shards/scanemg") != copied {
			t.Errorf("%s is run as %s", program, got)
		}
	}
}

func TestTheUsersVariablesCannotMisleadSlurmsCommands(t *testing.T) {
	for _, name := range []string{
		"SQUEUE_PARTITION", "SBATCH_ARRAY_INX", "SLURM_CPUS_PER_TASK", "SBATCH_ACCOUNT", "SBATCH_CLUSTERS",
	} {
		t.Setenv(name, "7")
	}
	got, _, err := run(t.Context(), "", "sh", "-c",
		`echo "$SQUEUE_PARTITION,$SBATCH_ARRAY_INX,$SLURM_CPUS_PER_TASK,$SBATCH_ACCOUNT,$SLURM_CLUSTERS"`)
	if err != nil || got != ",,,7,7\n" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestGrantedCPUs(t *testing.T) {
	for _, c := range []struct {
		perTask, onNode string
		want            int
	}{{"", "", 0}, {"", "16", 16}, {"4", "16", 4}, {"many", "-1", 0}} {
		t.Setenv("SLURM_CPUS_PER_TASK", c.perTask)
		t.Setenv("SLURM_CPUS_ON_NODE", c.onNode)
		if got := GrantedCPUs(); got != c.want {
			t.Errorf("%+v gave %d", c, got)
		}
	}
}
