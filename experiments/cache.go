package experiments

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/internal/atomicfile"
)

// cacheVersion rises when the simulator or the training improves, so that earlier entries are passed over.
const cacheVersion = 1

// A Cache keeps the estimators that are trained for users' scans. Entries appear whole or
// not at all, so any number of programs may share a folder, and it may be emptied at any time.
type Cache struct {
	// Folder holds the entries. The default is $SCANEMG_CACHE, or else scanemg in the user's cache folder.
	Folder string
	// Note is told before an estimator is trained, and Warn of an entry that is damaged or cannot be kept.
	// Both may be nil.
	Note, Warn func(message string)
}

// Estimator returns an estimator for scans like this one: from the cache, or else trained by
// the job and kept. The job usually starts from [RealisticJobFor] or [JobFor]. With measureNoise set, its
// noise is made to hold the scan's own.
func (c Cache) Estimator(
	ctx context.Context, scan *electrode.Scan, job Job, measureNoise bool,
) (*estimator.Estimator, error) {
	if err := job.Validate(); err != nil {
		return nil, err
	}
	if e := c.Find(scan, job, measureNoise); e != nil {
		return e, nil
	}
	return c.train(ctx, job.serving(scan, measureNoise)[0])
}

// Find is like [Cache.Estimator], but returns nil where that would train one.
func (c Cache) Find(scan *electrode.Scan, job Job, measureNoise bool) *estimator.Estimator {
	for _, job := range job.serving(scan, measureNoise) {
		if e := c.lookUp(job); e != nil {
			return e
		}
	}
	return nil
}

// serving returns the jobs whose estimators would serve a scan, the best first.
func (j Job) serving(scan *electrode.Scan, measureNoise bool) []Job {
	if measureNoise {
		return j.forNoiseOf(scan)
	}
	return []Job{j}
}

// path names a job's entry by all that shapes its estimator.
func (c Cache) path(job Job) (string, error) {
	folder := cmp.Or(c.Folder, os.Getenv("SCANEMG_CACHE"))
	if folder == "" {
		users, err := os.UserCacheDir()
		if err != nil {
			return "", err
		}
		folder = filepath.Join(users, "scanemg")
	}
	t := job.Training
	schema, err := job.Simulation.Schema(t.Seed)
	if err != nil {
		return "", err
	}
	key := sha256.New()
	fmt.Fprintln(key, cacheVersion, job.Units, t.Targets, t.Known, t.Hidden, t.Epochs, t.Validation)
	if err := json.NewEncoder(key).Encode(schema); err != nil {
		return "", err
	}
	return filepath.Join(folder, fmt.Sprintf("estimator-%x.model", key.Sum(nil)[:12])), nil
}

// lookUp returns nil unless the job has a sound entry.
func (c Cache) lookUp(job Job) *estimator.Estimator {
	path, err := c.path(job)
	if err != nil {
		return nil
	}
	if _, err := os.Stat(path); err != nil {
		return nil
	}
	e, err := estimator.Open(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		tell(c.Warn, "the cached estimator %s is damaged or cannot be read, and is made again", path)
		_ = os.Remove(path) // a neighbouring noise level may serve in its place
	}
	return e
}

func (c Cache) train(ctx context.Context, job Job) (*estimator.Estimator, error) {
	entry, err := c.create(job)
	scratchFolder := os.TempDir()
	if err != nil {
		c.warnUnkept(err)
	} else {
		defer entry.Discard()
		scratchFolder = filepath.Dir(entry.Path())
	}
	tell(c.Note, "training an estimator on %d units for this kind of scan; the next such scan is answered at once",
		job.Units)

	scratch, err := atomicfile.Create(filepath.Join(scratchFolder, "scanemg-units.arrow"))
	if err != nil {
		return nil, err
	}
	defer scratch.Discard() // it never appears
	table, err := generateInto(ctx, job.generation(), scratch, false)
	if err != nil {
		return nil, err
	}
	options, err := withStrangers(ctx, job.Training, job.Simulation, job.Units)
	if err != nil {
		return nil, err
	}
	e, err := estimator.Train(ctx, options, table)
	if err != nil || entry == nil {
		return e, err
	}
	err = entry.Fill(e.Write)
	if err == nil {
		err = entry.Commit()
	}
	if err != nil {
		c.warnUnkept(err)
	}
	return e, nil
}

func (c Cache) create(job Job) (*atomicfile.File, error) {
	path, err := c.path(job)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	return atomicfile.Create(path)
}

func (c Cache) warnUnkept(err error) {
	tell(c.Warn,
		"the estimator cannot be kept for the next scan: %v\nset SCANEMG_CACHE to a folder that can be written", err)
}

func tell(listener func(string), format string, args ...any) {
	if listener != nil {
		listener(fmt.Sprintf(format, args...))
	}
}
