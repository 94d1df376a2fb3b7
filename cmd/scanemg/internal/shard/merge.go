package shard

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/atomicfile"
)

// A Set is the files that were given to be merged. Only one is open at a time.
type Set struct {
	job    datasets.Schema  // of the first of the shards that most files agree with
	paths  map[int][]string // of that job's shards, by index
	files  []string
	faults []string
}

// Gather reads what each file says of itself. A folder stands for the shards in it.
// Unless no file is a shard at all, faults wait for Each, which adds those in the rows.
func Gather(ctx context.Context, paths []string) (*Set, error) {
	files, err := Expand(paths)
	if err != nil {
		return nil, err
	}
	type part struct {
		path  string
		index int
		job   *tally
	}
	s := &Set{files: files, paths: map[int][]string{}}
	var parts []part
	var chosen *tally
	jobs := map[string]*tally{}
	for _, path := range files {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		reader, err := open(path)
		if err != nil {
			s.addFault(err)
			continue
		}
		schema := reader.Schema()
		reader.Close()
		key := identity(schema)
		if jobs[key] == nil {
			jobs[key] = &tally{schema: schema}
		}
		job := jobs[key]
		job.files++
		if chosen == nil || job.files > chosen.files {
			chosen = job
		}
		parts = append(parts, part{path, schema.Shard.Index, job})
	}
	if chosen == nil {
		return nil, s.refusal()
	}

	s.job = chosen.schema
	for _, p := range parts {
		if p.job == chosen {
			s.paths[p.index] = append(s.paths[p.index], p.path)
		} else {
			s.addFault(fmt.Errorf("%s was made with other settings: %s", p.path, difference(p.job.schema, s.job)))
		}
	}
	for i := range s.Count() {
		if len(s.paths[i]) > 1 {
			s.addFault(fmt.Errorf("%s is repeated: %s", Describe([]int{i}, s.Count()), strings.Join(s.paths[i], ", ")))
		}
	}
	if missing := absent(s.paths, s.Count()); len(missing) > 0 {
		s.addFault(fmt.Errorf("missing: %s", Describe(missing, s.Count())))
	}
	return s, nil
}

// A tally counts the files that are shards of one job.
type tally struct {
	schema datasets.Schema
	files  int
}

// open opens a shard whose checksums can vouch for its rows.
func open(path string) (*datasets.Reader, error) {
	reader, err := datasets.Open(path)
	switch {
	case err != nil:
		return nil, err
	case reader.Schema().Shard == nil:
		err = fmt.Errorf("%s is not a shard: it was not made with --shard, or has lost its settings", path)
	case !reader.Checksummed():
		err = fmt.Errorf("%s is damaged, or has been saved by another program: no checksum vouches for it", path)
	default:
		return reader, nil
	}
	reader.Close()
	return nil, err
}

// addFault keeps the cause alone: the refusal has one remedy for all.
func (s *Set) addFault(err error) {
	cause, _, _ := strings.Cut(err.Error(), "\n")
	s.faults = append(s.faults, cause)
}

func (s *Set) refusal() error {
	return fmt.Errorf("the shards cannot be merged:\n%s\ngive each shard of one job once; "+
		"make those that are missing or damaged again, with the same settings", strings.Join(s.faults, "\n"))
}

// Count returns the number of shards in the job.
func (s *Set) Count() int { return s.job.Shard.Count }

// Schema returns that of the whole table.
func (s *Set) Schema() datasets.Schema {
	whole := s.job
	whole.Shard = nil
	return whole
}

// Inputs returns the files that a merge reads, and so must not replace.
func (s *Set) Inputs() (inputs []string) {
	for _, path := range s.files {
		inputs = append(inputs, path, path+".json") // a CSV's settings
	}
	return inputs
}

// Each passes the whole table to emit, in order and a block at a time. After the
// first fault it emits no more, but reads on, so that its error names every faulty shard.
func (s *Set) Each(
	ctx context.Context, progress func(stage string, done, total int), emit func(*datasets.Table) error,
) error {
	for i := range s.Count() {
		for _, path := range s.paths[i] {
			var stop error
			err := read(ctx, path, At(s.job, i), func(block *datasets.Table) error {
				if len(s.faults) == 0 {
					stop = emit(block)
				}
				return stop
			})
			if stop := errors.Join(stop, ctx.Err()); stop != nil {
				return stop
			} else if err != nil {
				s.addFault(err)
			}
		}
		progress("merging", i+1, s.Count())
	}
	if len(s.faults) > 0 {
		return s.refusal()
	}
	return nil
}

// errOtherJob marks a sound shard that is not the one that was expected.
var errOtherJob = errors.New("was made with other settings")

// read passes on the blocks of a file, if it is the shard that is expected, and checks each.
func read(ctx context.Context, path string, want datasets.Schema, emit func(*datasets.Table) error) error {
	reader, err := open(path)
	if err != nil {
		return err
	}
	defer reader.Close()
	got := reader.Schema()
	if d := difference(got, want); d != "" {
		return fmt.Errorf("%s %w: %s", path, errOtherJob, d)
	}
	if got.Shard.Index != want.Shard.Index {
		return fmt.Errorf("%s holds shard %v, not %v", path, got.Shard, want.Shard)
	}
	for block, err := range reader.All() {
		if err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := emit(block); err != nil {
			return err
		}
	}
	return nil
}

// CheckOutput reports a table that cannot be written, or whose files would replace one of the inputs.
func CheckOutput(path string, inputs ...string) error {
	_, outputs, err := datasets.Outputs(path)
	for _, output := range outputs {
		if err == nil {
			err = atomicfile.Check(output, inputs...)
		}
	}
	return err
}

// Merge stores the whole table, in constant memory, and returns its number of rows.
func (s *Set) Merge(
	ctx context.Context, path string, progress func(stage string, done, total int),
) (rows int, err error) {
	if err := CheckOutput(path, s.Inputs()...); err != nil {
		return 0, err
	}
	writer, err := datasets.Create(path, s.Schema())
	if err != nil {
		return 0, err
	}
	defer writer.Discard()
	err = s.Each(ctx, progress, func(block *datasets.Table) error {
		rows += block.Rows()
		return writer.Write(block)
	})
	if err != nil {
		return 0, err
	}
	return rows, writer.Close()
}

// Table returns the whole table in memory.
func (s *Set) Table(ctx context.Context, progress func(stage string, done, total int)) (*datasets.Table, error) {
	table := datasets.NewTable(s.Schema(), 0)
	return table, s.Each(ctx, progress, func(block *datasets.Table) error {
		table.Append(block, 0, block.Rows())
		return nil
	})
}
