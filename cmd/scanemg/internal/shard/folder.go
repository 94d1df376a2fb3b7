package shard

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/parallel"
)

// A Folder is where the shards of one job are made. Beside them it keeps the job's plan: a table
// with their schema and no rows, which tells a later call whether shards to come will be its own.
type Folder struct {
	Path string
	Job  datasets.Schema // of any one of the shards
}

// File returns the path of one shard.
func (f Folder) File(index int) string {
	return filepath.Join(f.Path, Name(*At(f.Job, index).Shard)+".arrow")
}

// PlanPath returns the path of the plan.
func (f Folder) PlanPath() string { return filepath.Join(f.Path, "plan") }

// WritePlan stores the plan. The folder must exist.
func (f Folder) WritePlan() error { return datasets.Write(f.PlanPath(), datasets.NewTable(f.Job, 0)) }

// ReadPlan returns the schema of one shard of the job that a plan describes.
func ReadPlan(path string, index int) (datasets.Schema, error) {
	reader, err := open(path)
	if err != nil {
		return datasets.Schema{}, err
	}
	defer reader.Close()
	schema := At(reader.Schema(), index)
	return schema, schema.Shard.Validate()
}

// Claim refuses a folder that belongs to another job: one whose plan differs,
// and that has left shards there or, if busy is true, is still making them.
func (f Folder) Claim(busy bool) error {
	plan, err := ReadPlan(f.PlanPath(), 0)
	if err != nil {
		return nil // the shards speak for themselves
	}
	d := difference(plan, f.Job)
	if shards, _, _ := tablesIn(f.Path); d == "" || !busy && len(shards) == 0 {
		return nil
	}
	remedy := "give the earlier settings to finish it, choose another --out, or delete that folder"
	if busy {
		remedy = "it is still in the queue: choose another --out, or cancel it and delete that folder"
	}
	return fmt.Errorf("%s belongs to a job with other settings, in which %s\n%s", f.Path, d, remedy)
}

// Unfinished reads the given shards to their ends, and returns those that are
// absent or damaged, and what is wrong with the damaged. Another job's shard is an error.
func (f Folder) Unfinished(
	ctx context.Context, indices []int, progress func(stage string, done, total int),
) (unfinished []int, damage []error, err error) {
	const readers = 4 // this runs on a login node, which others share
	check := func(i int) (fault, _ error) {
		path := f.File(indices[i])
		if _, err := os.Stat(path); err != nil {
			return err, nil
		}
		return read(ctx, path, At(f.Job, indices[i]), func(*datasets.Table) error { return nil }), ctx.Err()
	}
	newWorker := func() func(int) (error, error) { return check }
	err = parallel.Ordered(ctx, len(indices), readers, newWorker, func(i int, fault error) error {
		progress("checking shards", i+1, len(indices))
		if errors.Is(fault, errOtherJob) {
			return fmt.Errorf("%w\nchoose another --out, or delete that file", fault)
		}
		if fault != nil {
			unfinished = append(unfinished, indices[i])
		}
		if fault != nil && !errors.Is(fault, fs.ErrNotExist) {
			damage = append(damage, fault)
		}
		return nil
	})
	return unfinished, damage, err
}
