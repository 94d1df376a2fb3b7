package slurm

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/scanemg/scanemg/cmd/scanemg/internal/shard"
)

// Slurm's manual asks that squeue be called sparingly. The pause is a tenth of the time waited so far,
// within these bounds.
const shortestPause, longestPause = 250 * time.Millisecond, 30 * time.Second

// patience is how many calls of squeue may fail in a row. A controller is silent while it restarts.
const patience = 10

// Wait returns when none of the job's tasks and merges is left in the queue. Unless
// the merge has succeeded, its error says what became of each shard that is missing.
func (j Job) Wait(ctx context.Context, s *Submission) error {
	start, failures, told := time.Now(), 0, map[string]bool{}
	for {
		q, err := j.queue(ctx)
		alive := slices.DeleteFunc(slices.Concat(q.tasks, q.merges), entry.ended)
		switch {
		case err == nil && len(alive) == 0:
			return j.outcome(ctx, q, s)
		case err == nil:
			failures = 0
			j.report(q, alive, told)
		case failures == patience:
			return fmt.Errorf("%w\nthe jobs go on; run the same command again to wait for them", err)
		default:
			failures++
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(max(time.Since(start)/10, shortestPause<<failures), longestPause)):
		}
	}
}

// report shows the progress, and tells once of each unusual reason for waiting: with some, a job never starts.
func (j Job) report(q queue, alive []entry, told map[string]bool) {
	j.Progress("shards", max(j.count()-len(slices.DeleteFunc(slices.Clone(q.tasks), entry.ended)), 0), j.count())
	usual := []string{"", "None", "Dependency", "Priority", "Resources", "JobArrayTaskLimit"}
	for _, e := range alive {
		if e.state == "PENDING" && !slices.Contains(usual, e.reason) && !told[e.reason] {
			told[e.reason] = true
			j.Note(fmt.Sprintf("Job %d is waiting: %s", e.id, e.reason))
		}
	}
}

func (j Job) outcome(ctx context.Context, q queue, s *Submission) error {
	merge := entry{id: s.MergeJob}
	if n := len(q.merges); n > 0 && q.merges[n-1].id >= s.MergeJob { // a later call may have replaced ours
		merge = q.merges[n-1]
	}
	// Slurm's word comes first, as a network file system can be slow to show a new file.
	if _, err := os.Stat(j.receipt()); merge.state == "COMPLETED" || err == nil {
		s.MergeJob, s.Merged = merge.id, true
		return nil
	}
	all := make([]int, j.count())
	for i := range all {
		all[i] = i
	}
	missing, _, err := j.Shards.Unfinished(ctx, all, j.Progress)
	if err != nil {
		return err
	}
	if len(missing) == 0 {
		return fmt.Errorf("every shard is whole, but the merge %s\nrun the same command again to submit only the merge",
			j.fate(merge, mergeLog))
	}

	latest := map[int]entry{}
	for _, task := range q.tasks {
		latest[task.index] = task
	}
	const most = 10
	var lines []string
	for _, i := range missing[:min(len(missing), most)] {
		lines = append(lines, fmt.Sprintf("shard %d %s", i, j.fate(latest[i], shardLog(strconv.Itoa(i)))))
	}
	return fmt.Errorf("the job ended without %s:\n%s\n"+
		"the logs are in %s; run the same command again to submit only what is missing",
		shard.Describe(missing, j.count()), strings.Join(lines, "\n"), j.Shards.Path)
}

// fate says how a job ended, and what its log gives as the cause.
func (j Job) fate(e entry, log string) string {
	fate := "did not finish"
	if e.state != "" {
		fate = "ended as " + e.state
	}
	text, err := os.ReadFile(j.file(log))
	if err != nil && e.state == "FAILED" {
		return fate + " and left no log; is the folder on a file system that the nodes share?"
	}
	cause := ""
	for line := range strings.Lines(string(text)) {
		line = strings.TrimSpace(line)
		if line != "" && !strings.HasPrefix(cause, "scanemg:") {
			cause = line // scanemg's own error, or else the last line
		}
	}
	if cause == "" || e.state == "CANCELLED" {
		return fate
	}
	return fmt.Sprintf("%s: %.300s", fate, cause)
}
