package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/cmd/scanemg/internal/shard"
	"github.com/scanemg/scanemg/internal/atomicfile"
)

// A Submission says where each shard of a job stands.
type Submission struct {
	Folder    string `json:"folder"`
	Shards    int    `json:"shards"`
	Done      []int  `json:"done"`      // whole, from an earlier call
	Queued    []int  `json:"queued"`    // pending or running, from an earlier call
	Submitted []int  `json:"submitted"` // by this call
	ArrayJob  int    `json:"array_job,omitempty"`
	MergeJob  int    `json:"merge_job,omitempty"`
	// Merged is true once Wait has seen the merge succeed.
	Merged bool `json:"merged"`
	// Scripts are those that a dry run would have submitted.
	Scripts []Script `json:"scripts,omitempty"`

	arrays, merges []int // in the queue, from an earlier call
}

// survey sorts the shards. The queue is read before the files, so that a task that ends in between is not doubled.
func (j Job) survey(ctx context.Context, q queue) (*Submission, error) {
	s := &Submission{Folder: j.Shards.Path, Shards: j.count(), Done: []int{}, Queued: []int{}, Submitted: []int{},
		arrays: ids(q.tasks, entry.working), merges: ids(q.merges, entry.working)}
	if err := j.Shards.Claim(len(s.arrays)+len(s.merges) > 0); err != nil {
		return nil, withCancel(err, s)
	}
	queued := map[int]bool{}
	for _, task := range q.tasks {
		queued[task.index] = queued[task.index] || task.working()
	}
	var others []int
	for i := range s.Shards {
		if queued[i] {
			s.Queued = append(s.Queued, i)
		} else {
			others = append(others, i)
		}
	}
	unfinished, damage, err := j.Shards.Unfinished(ctx, others, j.Progress)
	for _, fault := range damage {
		cause, _, _ := strings.Cut(fault.Error(), "\n")
		j.Note(cause + "; it will be made again")
	}
	s.Submitted = append(s.Submitted, unfinished...)
	for _, i := range others {
		if _, found := slices.BinarySearch(unfinished, i); !found {
			s.Done = append(s.Done, i)
		}
	}
	return s, err
}

// withCancel adds to a remedy the command that cancels what is in the queue.
func withCancel(err error, s *Submission) error {
	if jobs := slices.Concat(s.merges, s.arrays); len(jobs) > 0 {
		return fmt.Errorf("%w (scancel %s)", err, strings.Join(texts(jobs), " "))
	}
	return err
}

// mergeCopy holds the script of the latest merge that was submitted.
const mergeCopy = "merge.sh"

// needsMerge is false when a merge is in the queue that waits for all the tasks there are,
// and writes what this call asks for.
func (j Job) needsMerge(s *Submission) bool {
	queued, _ := os.ReadFile(j.file(mergeCopy))
	return len(s.Submitted) > 0 || len(s.merges) == 0 || string(queued) != j.mergeScript(nil).Text
}

// DryRun returns what Submit would do, and changes nothing. It needs no Slurm.
func (j Job) DryRun(ctx context.Context) (*Submission, error) {
	if err := j.validate(); err != nil {
		return nil, err
	}
	var q queue
	if _, err := os.Stat(j.Shards.PlanPath()); err == nil && Installed() == nil {
		q, err = j.queue(ctx)
		if err != nil {
			return nil, err
		}
	}
	s, err := j.survey(ctx, q)
	if err != nil {
		return nil, err
	}
	arrays := texts(s.arrays)
	if len(s.Submitted) > 0 {
		s.Scripts, arrays = append(s.Scripts, j.arrayScript(s.Submitted)), append(arrays, "ARRAY_JOB")
	}
	if j.needsMerge(s) {
		s.Scripts = append(s.Scripts, j.mergeScript(arrays))
	}
	return s, nil
}

// Submit submits the shards that are neither whole nor in the queue, and a merge that waits for them all.
// If it is cut short at any point, another call completes the submission.
func (j Job) Submit(ctx context.Context) (*Submission, error) {
	if err := cmp.Or(j.validate(), Installed()); err != nil {
		return nil, err
	}
	q, err := j.queue(ctx)
	if err != nil {
		return nil, fmt.Errorf("%w\nnothing was submitted; try again once squeue answers", err)
	}
	s, err := j.survey(ctx, q)
	if err != nil {
		return nil, err
	}
	if !j.needsMerge(s) {
		s.MergeJob = s.merges[len(s.merges)-1]
		return s, nil
	}
	if limit, setting, known := arrayLimit(ctx); known && limit == 0 {
		return nil, fmt.Errorf("this cluster allows no job arrays (%s is 0)\n"+
			"submit jobs of your own with --shard I/N, and then merge them", setting)
	} else if known && s.Shards > limit {
		return nil, fmt.Errorf("%d shards are more than a job array holds on this cluster (%s is %d)\n"+
			"give --slurm %[3]d or fewer, and more CPUs to each with --workers", s.Shards, setting, limit)
	}
	if err := j.prepareFolder(len(s.arrays)+len(s.merges) == 0); err != nil {
		return nil, err
	}
	if len(s.merges) > 0 { // it would start before the new tasks end
		if _, _, err := run(ctx, "", "scancel", texts(s.merges)...); err != nil {
			j.Note(fmt.Sprintf("The earlier merge could not be cancelled, and may fail for want of shards: %v", err))
		}
	}
	arrays := s.arrays
	for _, i := range s.Submitted { // an earlier attempt's log must not explain this one's end
		os.Remove(j.file(shardLog(strconv.Itoa(i))))
	}
	if len(s.Submitted) > 0 {
		s.ArrayJob, err = sbatch(ctx, j.arrayScript(s.Submitted), j.Note)
		if err != nil {
			return nil, fmt.Errorf("%w\n%s could not be submitted; check --sbatch, "+
				"and the cluster's limit on your jobs", err, shard.Describe(s.Submitted, s.Shards))
		}
		arrays = append(arrays, s.ArrayJob)
	}
	merge := j.mergeScript(texts(arrays))
	s.MergeJob, err = sbatch(ctx, merge, j.Note)
	if err != nil {
		return nil, fmt.Errorf("%w\nthe shards are made or in the queue, "+
			"but their merge is not; run the same command again to submit it", err)
	}
	_ = os.WriteFile(j.file(mergeCopy), []byte(merge.Text), 0o666) // without it, the next call only replaces the merge
	return s, nil
}

// prepareFolder readies the folder of shards for new jobs. It is idle if none of its jobs is in the queue.
func (j Job) prepareFolder(idle bool) error {
	if err := os.MkdirAll(j.Shards.Path, 0o777); err != nil {
		return err
	}
	if idle {
		atomicfile.RemoveLeftovers(j.Shards.Path)
	}
	for _, path := range []string{j.receipt(), j.file(mergeCopy), j.file(mergeLog)} {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	if _, err := os.Stat(j.Shards.PlanPath()); idle || err != nil {
		if err := j.Shards.WritePlan(); err != nil {
			return err
		}
	}
	return j.keepProgram(idle)
}
