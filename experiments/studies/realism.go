package studies

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/classifier"
	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/experiments/classify"
	"github.com/scanemg/scanemg/experiments/synth"
	"github.com/scanemg/scanemg/internal/atomicfile"
	"github.com/scanemg/scanemg/internal/parallel"
)

var (
	realismSubjects = Size{
		Name: "subjects", Usage: "synthetic subjects for each class", Default: 60, Min: 2, Max: 1000,
	}
	realismDecomposed = Size{
		Name: "decomposed", Usage: "recordings of each class, real and synthetic, whose potentials are compared",
		Default: 12, Min: 1, Max: 1000,
	}
	realismDraws = Size{
		Name: "draws", Usage: "draws of each number of real training subjects", Default: 10, Min: 2, Max: 1000,
	}
)

func init() {
	register(Study{
		Name: "realism", Summary: "Synthetic needle EMG beside real recordings, and as training data for them",
		Manifest: true, Sizes: []Size{realismSubjects, realismDraws, realismDecomposed}, run: realism,
	})
}

var realismClasses = []string{string(synth.Healthy), string(synth.Myopathy), string(synth.Neuropathy)}

// realismDuration is that of the synthetic recordings, in seconds.
const realismDuration = 5

// A realismRecord is one recording, real or synthetic.
type realismRecord struct {
	subject  string
	class    int // in realismClasses
	features []float32
	traits   realismTraits
}

// A realismSet holds recordings by their role.
type realismSet struct {
	synthetic []realismRecord
	even      []realismRecord // are trained on; the simulator is fitted to those of Algiers
	odd       []realismRecord // are compared with the synthetic ones, and tested on
	features  []string
	settings  classifier.Settings
}

func realism(ctx context.Context, o Options) (*Result, error) {
	recipe, err := classify.LoadRecipe("needle")
	if err != nil {
		return nil, err
	}
	recipe.Windows = classify.Windows{Length: classify.Whole}
	list, err := manifest.Read(o.Manifest)
	if err != nil {
		return nil, err
	}
	odd, err := realismSplit(list)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", o.Manifest, err)
	}
	r, set := &Result{Warnings: []string{recipe.Notice}}, realismSet{settings: recipe.Settings}
	recorded, features, err := realismLoad(ctx, list, recipe, o, func(message string) {
		r.Warnings = append(r.Warnings, message)
	})
	if err != nil {
		return nil, err
	}
	set.features = features
	for i, record := range recorded {
		if odd[i] {
			set.odd = append(set.odd, record)
		} else {
			set.even = append(set.even, record)
		}
	}
	set.synthetic, err = realismSynthesise(ctx, recipe, o)
	if err != nil {
		return nil, err
	}

	r.Method = fmt.Sprintf("synth needle makes %d subjects of each class with its defaults, for %d s each. They are "+
		"compared with the %d recordings of the odd-numbered real subjects, all without hum and within %v; the "+
		"simulator's defaults are fitted to the even-numbered subjects of Algiers. Classifiers follow the recipe "+
		"needle, and are tested on the odd-numbered subjects alone. Synthetic patients contract less steadily than "+
		"the healthy, and harder in neuropathy, so a classifier may learn the contraction as well as the potentials.",
		o.size(realismSubjects), realismDuration, len(set.odd), realismBand)
	set.compare(r)
	if err := set.transfer(ctx, r, o); err != nil {
		return nil, err
	}
	return r, realismPotentials(ctx, r, list, odd, o)
}

// realismSplit tells which entries are of odd-numbered subjects. Subjects whose
// names do not end in a number are numbered in their class, in the manifest's order.
func realismSplit(list *manifest.Manifest) (odd []bool, err error) {
	var subjects [3][]string
	var counts [3][2]int
	classOf := map[string]int{}
	for _, entry := range list.Entries {
		class := slices.Index(realismClasses, entry.Label)
		if class < 0 {
			return nil, fmt.Errorf("line %d has the label %q\nthe simulator makes only %s",
				entry.Line, entry.Label, strings.Join(realismClasses, ", "))
		}
		if entry.Subject == "" {
			return nil, fmt.Errorf("line %d names no subject\ngive each entry one in a column named subject",
				entry.Line)
		}
		if other, seen := classOf[entry.Subject]; !seen {
			classOf[entry.Subject], subjects[class] = class, append(subjects[class], entry.Subject)
		} else if other != class {
			return nil, fmt.Errorf("line %d: the subject %s is both %s and %s\ngive each person a name of their own",
				entry.Line, entry.Subject, realismClasses[other], entry.Label)
		}
		number, err := strconv.Atoi(entry.Subject[len(entry.Subject)-1:])
		if err != nil {
			number = slices.Index(subjects[class], entry.Subject) + 1
		}
		odd = append(odd, number%2 == 1)
		counts[class][number%2]++
	}
	for class, count := range counts {
		if count[1] == 0 {
			return nil, fmt.Errorf("the class %s has no recording of an odd-numbered subject\n"+
				"the study judges on those alone", realismClasses[class])
		}
	}
	return odd, nil
}

// realismLoad measures each entry of a manifest, and returns the names of the recipe's features too.
func realismLoad(
	ctx context.Context, list *manifest.Manifest, recipe classify.Recipe, o Options, warn func(string),
) ([]realismRecord, []string, error) {
	data, err := classify.Load(ctx, list.Path, recipe, classify.Options{
		Seed: o.Seed, Workers: o.Workers, Progress: o.Progress, Warn: warn,
	})
	if err != nil {
		return nil, nil, err
	}
	if channels := data.Signal().Channels; channels != 1 {
		return nil, nil, fmt.Errorf("%s: the recordings have %d channels, and the simulator makes one\n"+
			"choose one in a column named channels", list.Path, channels)
	}
	examples := data.Examples()
	records, err := parallel.Map(ctx, len(list.Entries), o.Workers, func(i int) (realismRecord, error) {
		entry := list.Entries[i]
		file, err := list.Load(i)
		if err != nil {
			return realismRecord{}, err
		}
		traits, err := realismMeasure(file.Channels[0])
		if err != nil {
			return realismRecord{}, fmt.Errorf("%s: %w", entry.Name(), err)
		}
		return realismRecord{entry.Subject, slices.Index(realismClasses, entry.Label), examples.Rows[i], traits}, nil
	})
	return records, examples.Features, err
}

// realismSynthesise passes the synthetic recordings through files, so that they take the same path as real ones.
func realismSynthesise(ctx context.Context, recipe classify.Recipe, o Options) ([]realismRecord, error) {
	folder, err := os.MkdirTemp("", "scanemg-realism-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)

	kind := synth.DefaultNeedle()
	kind.Duration = realismDuration
	var rows [][]string
	options := synth.Options{Subjects: o.size(realismSubjects), Seed: o.Seed, Workers: o.Workers, Progress: o.Progress}
	err = synth.Each(ctx, kind, options, func(item synth.Item) error {
		rows = append(rows, []string{item.Name + ".hea", item.Truth.Label, item.Truth.Subject})
		return recordings.Write(filepath.Join(folder, item.Name+".hea"), item.Recording)
	})
	if err != nil {
		return nil, err
	}
	path := filepath.Join(folder, "manifest.csv")
	err = atomicfile.Write(path, func(w io.Writer) error {
		return manifest.Write(w, []string{"file", "label", "subject"}, rows)
	})
	if err != nil {
		return nil, err
	}
	list, err := manifest.Read(path)
	if err != nil {
		return nil, err
	}
	records, _, err := realismLoad(ctx, list, recipe, o, nil)
	return records, err
}
