package studies

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/suggest"
)

// A Study is one named experiment. Each is described in a file of its own,
// which passes it to register.
type Study struct {
	Name     string
	Summary  string // one line, which is also the report's title
	Source   string // the work whose findings it checks; empty if the claims are our own expectations
	Manifest bool   // it needs a manifest of recordings
	// Estimators says that it takes Options.Outside, IdealModel and RealisticModel, which are all optional.
	Estimators bool
	// Setup is that of a study of scans, which Options.Setup can replace. Other studies leave it zero.
	Setup electrode.Setup
	Sizes []Size

	bothElectrodes bool // it runs with each, so that Options.Setup cannot choose one
	run            func(context.Context, Options) (*Result, error)
}

// Scans reports whether the study simulates scans, and so takes a setup.
func (s Study) Scans() bool { return s.Setup != electrode.Setup{} }

// A Size is a count that sets how much work a study does.
type Size struct {
	Name     string
	Usage    string
	Default  int // the published size
	Min, Max int
}

// Options are the settings of one run of a study.
type Options struct {
	Manifest string          // its path, for a study that needs one
	Sizes    map[string]int  // by name; those left out take their defaults
	Setup    electrode.Setup // for a study of scans; zero for the study's own
	Seed     uint64
	Workers  int                                 // 0 uses every core
	Progress func(stage string, done, total int) // may be nil

	// Outside is the path of scans with known truth, as scans.ReadCases takes them, to test the estimators on too.
	Outside string
	// IdealModel and RealisticModel are the paths of estimators to test, in place of training them.
	IdealModel, RealisticModel string
}

// size returns one of the sizes that the study declared.
func (o Options) size(s Size) int { return o.Sizes[s.Name] }

// subSeed returns a seed for one part of the study, independent of those of its other parts.
func (o Options) subSeed(part string, index int) uint64 {
	return random.Stream(o.Seed, "study "+part, index).Uint64()
}

// stage returns a progress callback that tells which part of the study is at work.
func (o Options) stage(part string) func(string, int, int) {
	return func(stage string, done, total int) { o.Progress(part+": "+stage, done, total) }
}

var registered []Study

func register(study Study) { registered = append(registered, study) }

// All returns the studies, by source and then by name.
func All() []Study {
	return slices.SortedFunc(slices.Values(registered), func(a, b Study) int {
		const last = "\uffff"
		return cmp.Or(cmp.Compare(cmp.Or(a.Source, last), cmp.Or(b.Source, last)), cmp.Compare(a.Name, b.Name))
	})
}

// Find returns the study of that name.
func Find(name string) (Study, error) {
	var names []string
	for _, study := range All() {
		if study.Name == name {
			return study, nil
		}
		names = append(names, study.Name)
	}
	return Study{}, suggest.Unknown("study", name, names)
}

// Check reports options that the study cannot run with. It does no work.
func (s Study) Check(options Options) error {
	switch {
	case s.Manifest && options.Manifest == "":
		return fmt.Errorf("the study %s needs recordings\ngive their manifest after its name", s.Name)
	case !s.Manifest && options.Manifest != "":
		return fmt.Errorf("the study %s reads no recordings, but was given %s", s.Name, options.Manifest)
	case !s.Estimators && options.Outside+options.IdealModel+options.RealisticModel != "":
		return fmt.Errorf("the study %s takes no outside scans and no models", s.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(options.Sizes)) {
		i := slices.IndexFunc(s.Sizes, func(size Size) bool { return size.Name == name })
		if i < 0 {
			return fmt.Errorf("the study %s has no size %q", s.Name, name)
		}
		if size, value := s.Sizes[i], options.Sizes[name]; value < size.Min || value > size.Max {
			return fmt.Errorf("the study %s cannot run with %s = %d\ngive %d to %d; the usual size is %d",
				s.Name, name, value, size.Min, size.Max, size.Default)
		}
	}
	return s.checkSetup(options.Setup)
}

// Run runs the study.
func (s Study) Run(ctx context.Context, options Options) (*Result, error) {
	if err := s.Check(options); err != nil {
		return nil, err
	}
	sizes := map[string]int{}
	for _, size := range s.Sizes {
		sizes[size.Name] = size.Default
	}
	maps.Copy(sizes, options.Sizes)
	options.Sizes, options.Setup = sizes, cmp.Or(options.Setup, s.Setup)
	if options.Progress == nil {
		options.Progress = func(string, int, int) {}
	}
	result, err := s.run(ctx, options)
	if err != nil {
		return nil, err
	}
	result.study = s
	result.Study, result.Source, result.Seed, result.Sizes = s.Name, s.Source, options.Seed, sizes
	if s.Scans() {
		result.noteSetup(options.Setup)
	}
	return result, nil
}
