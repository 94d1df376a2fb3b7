package classify

import (
	"context"
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/recordings"
)

// PlanShard returns the schema of one of count shards of the table that Extract would write.
//
// It reads every recording of the manifest, because the common rate and channels depend on them all.
// The schema thus serves every shard of the job: only its Shard.Index differs.
func PlanShard(
	ctx context.Context, manifestPath string, recipe Recipe, index, count int, o Options,
) (datasets.Schema, error) {
	d, err := readRecordings(manifestPath, recipe, o)
	if err != nil {
		return datasets.Schema{}, err
	}
	shard := datasets.Shard{Index: index, Count: count, Items: len(d.entries)}
	if err := shard.Validate(); err != nil && len(d.faults) == 0 {
		return datasets.Schema{}, SettingsError{err}
	}
	samples := make([]digest, len(d.entries))
	for i, e := range d.entries {
		d.entries[i].load = func() (*recordings.File, error) {
			file, err := e.load()
			if err == nil {
				samples[i] = new(journal).digest(file.Channels)
			}
			return file, err
		}
	}
	if err := d.checkRecordings(ctx, o); err != nil {
		return datasets.Schema{}, err
	}
	for i, e := range d.entries {
		if e.scanRow != nil {
			samples[i] = sha256.Sum256(fmt.Append(nil, e.scanRow))
		}
	}
	shard.Source = d.manifestDigest() + shortDigest(samples)
	schema, err := d.schema()
	schema.Shard = &shard
	return schema, err
}

// ExtractShard is like Extract, but reads and writes only the entries of the shard that PlanShard described.
func ExtractShard(
	ctx context.Context, manifestPath string, recipe Recipe, plan datasets.Schema, out string, o Options,
) (Size, error) {
	if err := CheckOutput(out, manifestPath); err != nil {
		return Size{}, err
	}
	d, err := readRecordings(manifestPath, recipe, o)
	if err != nil {
		return Size{}, err
	}
	if plan.Kind != tableKind || plan.Shard == nil || plan.Shard.Validate() != nil {
		return Size{}, fmt.Errorf("the plan for %s is not that of a shard of features", out)
	}
	if err := d.origin.decode(plan.Settings); err != nil {
		return Size{}, fmt.Errorf("the plan for %s: %w", out, err)
	}
	if !strings.HasPrefix(plan.Shard.Source, d.manifestDigest()) ||
		plan.Shard.Items != len(d.entries) || len(recipe.differences(d.origin.Recipe.Extraction)) > 0 {
		return Size{}, fmt.Errorf("%s or the recipe has changed since the job was submitted\n"+
			"put it back as it was, or submit the job anew", manifestPath)
	}
	first, end := plan.Shard.Range()
	d.entries = d.entries[first:end]
	// The planned signal stands, as a trained model's does. PlanShard has given the warnings.
	faults, err := d.survey(ctx, true, o)
	if err != nil {
		return Size{}, err
	}
	if err := listFaults(manifestPath, faults); err != nil {
		return Size{}, err
	}
	return d.writeTable(ctx, out, plan, first, o)
}

// manifestDigest covers the cells of the manifest, and not how or where it was saved.
func (d *Data) manifestDigest() string {
	cells := [][]string{d.columns}
	for _, e := range d.entries {
		row := []string{e.file, e.label}
		for _, column := range d.columns {
			row = append(row, e.fields[column])
		}
		cells = append(cells, row)
	}
	return shortDigest(cells)
}

func shortDigest[T [][]string | []digest](value T) string {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q", value)
	return fmt.Sprintf("%x", hash.Sum(nil)[:8])
}
