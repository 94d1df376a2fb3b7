package experiments

import (
	"cmp"
	"context"
	"io"
	"path/filepath"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments/internal/results"
	"github.com/scanemg/scanemg/internal/atomicfile"
)

// A Job is the main job: to simulate motor units, train an estimator on them, and test it on fresh ones.
type Job struct {
	Simulation Simulation
	Units      int // to train on
	TestUnits  int // 0 for a tenth as many, from 2,000 to 20,000
	// Training also gives the seed, the workers and the progress of the simulation.
	Training estimator.Options
	// NoData leaves the training table out of what Run saves. The model is the same.
	NoData bool
}

// DefaultJob returns the job that takes about a minute on two cores.
func DefaultJob() Job {
	return Job{Simulation: DefaultSimulation(), Units: 300_000, Training: estimator.Options{Seed: 1}}
}

// UsualUnits returns how many units a job trains on by default. A full-size unit costs twenty times a standard one.
func (s Simulation) UsualUnits() int {
	if s.Clinical {
		return 30_000
	}
	return DefaultJob().Units
}

// Validate reports the first setting that makes no sense.
func (j Job) Validate() error {
	if err := cmp.Or(j.generation().Validate(), checkTestUnits(j.TestUnits)); err != nil {
		return err
	}
	schema, err := j.Simulation.Schema(j.Training.Seed)
	if err != nil {
		return err
	}
	return j.Training.Check(schema, j.Units)
}

func (j Job) generation() Generation {
	return Generation{
		Simulation: j.Simulation,
		Seed:       j.Training.Seed,
		Units:      j.Units,
		Workers:    j.Training.Workers,
		Progress:   j.Training.Progress,
	}
}

// Files says where a job's results are saved.
type Files = results.Files

// compactUnits is the size, about 200 MB, from which Run stores its table compact: see [datasets.NewCompactWriter].
const compactUnits = 100_000

// Run does the job, and saves train.arrow, estimator.model, metrics.json and the
// report. None of them appears until all are whole.
func (j Job) Run(ctx context.Context, files Files) (*Assessment, error) {
	if err := cmp.Or(j.Validate(), files.Check()); err != nil {
		return nil, err
	}
	var set atomicfile.Set
	defer set.Discard()
	if err := set.Folder(files.Folder); err != nil {
		return nil, err
	}
	model, err := set.Create(filepath.Join(files.Folder, "estimator.model"))
	if err != nil {
		return nil, err
	}
	metrics, err := set.Create(filepath.Join(files.Folder, "metrics.json"))
	if err != nil {
		return nil, err
	}
	create := set.Create
	if j.NoData {
		create = atomicfile.Create // outside the set, it never appears
	}
	data, err := create(filepath.Join(files.Folder, "train.arrow"))
	if err != nil {
		return nil, err
	}
	defer data.Discard()

	table, err := generateInto(ctx, j.generation(), data, j.Units >= compactUnits)
	if err != nil {
		return nil, err
	}
	a, err := Train(ctx, j.Training, j.TestUnits, table)
	if err != nil {
		return nil, err
	}
	err = cmp.Or(
		model.Fill(a.Estimator.Write),
		metrics.Fill(a.writeJSON),
		results.Outputs(files).Add(&set, a.page()),
		ctx.Err(),
	)
	if err != nil {
		return nil, err
	}
	return a, set.Commit()
}

// generateInto writes the units to a file that has not appeared yet, and opens them there.
func generateInto(ctx context.Context, g Generation, file *atomicfile.File, compact bool) (*datasets.Reader, error) {
	schema, err := g.Simulation.Schema(g.Seed)
	if err != nil {
		return nil, err
	}
	start := datasets.NewWriter
	if compact {
		start = datasets.NewCompactWriter
	}
	produce := func(emit results.Emit) error { return Generate(ctx, g, emit) }
	if err := results.WriteData(file, start, schema, produce); err != nil {
		return nil, err
	}
	size, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil, err
	}
	return datasets.NewReader(file, size, file.Path())
}
