package needle

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/parallel"
	"github.com/scanemg/scanemg/potentials"
)

// Beside, as Options.Truth or Options.Discharges, stands for the file NAME.eaf or NAME.truth.json
// beside each recording.
const Beside = "auto"

// Options says how to read the recordings, and what to do with them.
type Options struct {
	// Reading serves where a file, or its manifest, is silent.
	Reading recordings.Options
	// Start and End, in seconds, take a stretch of each file that is named directly. An End of 0 is the file's.
	Start, End float64
	// Truth is an EMGLAB annotation or the truth of a synthetic recording, to score against.
	Truth string
	// Discharges is an EMGLAB annotation whose units are measured, in place of a search.
	Discharges string
	// Signals is how many of the first recordings keep their signal and residual, which a report draws.
	Signals  int
	Workers  int
	Progress func(stage string, done, total int)
}

// A Job is a list of recordings to decompose.
type Job struct {
	options Options
	paths   []string
	entries []entry
}

type entry struct {
	manifest.Entry
	load func() (*recordings.File, error)
}

// A Result is the decomposition of one channel. Its times count from the start of the file, also for a stretch.
type Result struct {
	File string `json:"file"`
	// Entry names the entry of a manifest, where several share a file.
	Entry   string `json:"entry,omitempty"`
	Channel string `json:"channel"`
	Label   string `json:"label,omitempty"`
	Subject string `json:"subject,omitempty"`
	*potentials.Decomposition
	Score *potentials.Score `json:"score,omitempty"`

	entry  int      // among the job's
	number int      // of the channel in its file, from 1
	start  float64  // of the stretch, s
	paths  []string // that were read
	sweeps [][][]float64
}

// Name is the result's entry, or else its file.
func (r Result) Name() string { return cmp.Or(r.Entry, r.File) }

// ErrSeveral reports one file of discharges for several recordings.
var ErrSeveral = errors.New("one file of discharges fits only one recording")

// Open lists the recordings. A path may also be a manifest, which stands for its entries.
func Open(paths []string, o Options) (*Job, error) {
	job := &Job{options: o, paths: paths}
	for _, path := range paths {
		if !manifest.Is(path) {
			listed := manifest.Entry{File: path, Path: path, Options: o.Reading, Start: o.Start, End: o.End}
			job.entries = append(job.entries, entry{listed, func() (*recordings.File, error) { return read(listed) }})
			continue
		}
		if o.Start != 0 || o.End != 0 {
			return nil, fmt.Errorf("%s is a manifest\ngive its stretches in the columns start and end", path)
		}
		m, err := manifest.ReadUnlabelled(path)
		if err != nil {
			return nil, err
		}
		m.Default(o.Reading)
		for i, listed := range m.Entries {
			job.entries = append(job.entries, entry{listed, func() (*recordings.File, error) { return m.Load(i) }})
		}
	}
	if len(job.entries) > 1 && (o.Truth != "" && o.Truth != Beside || o.Discharges != "" && o.Discharges != Beside) {
		return nil, fmt.Errorf("%w, and there are %d", ErrSeveral, len(job.entries))
	}
	return job, nil
}

func read(e manifest.Entry) (*recordings.File, error) {
	file, err := recordings.Read(e.Path, e.Options)
	if err != nil || e.Start == 0 && e.End == 0 {
		return file, err
	}
	part, err := recordings.Excerpt(&file.Recording, e.Start, e.End)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", e.Path, err)
	}
	file.Recording = *part
	return file, nil
}

// Run decomposes each channel of each recording, in order. Recordings share the cores.
func (j *Job) Run(ctx context.Context) (results []Result, err error) {
	newWorker := func() func(int) ([]Result, error) {
		return func(i int) ([]Result, error) { return j.decompose(ctx, i) }
	}
	err = parallel.Ordered(ctx, len(j.entries), j.options.Workers, newWorker, func(i int, own []Result) error {
		if j.options.Progress != nil {
			j.options.Progress("decomposing", i+1, len(j.entries))
		}
		results = append(results, own...)
		return nil
	})
	return results, err
}

func (j *Job) decompose(ctx context.Context, index int) (results []Result, err error) {
	e := j.entries[index]
	file, err := e.load()
	if err != nil {
		return nil, err
	}
	if err := recordings.RequireRate(&file.Recording); err != nil {
		return nil, fmt.Errorf("%s: %w", e.File, err)
	}
	warnings := slices.Clone(file.Warnings)
	for c, channel := range file.Channels {
		if !recordings.ToMicrovolts(&channel) {
			warnings = append(warnings,
				fmt.Sprintf("channel %s is left out: its unit is not a known voltage", channel.Name))
			continue
		}
		r := Result{
			File: e.File, Channel: channel.Name, Label: e.Label, Subject: e.Subject,
			entry: index, number: channelNumber(e, file, c), paths: file.Paths,
			start: math.Round(e.Start*channel.Rate) / channel.Rate,
		}
		if e.Line > 0 && e.Name() != e.File {
			r.Entry = e.Name()
		}
		if err := j.examine(ctx, &r, channel); err != nil {
			return nil, fmt.Errorf("%s: %w", r.Name(), err)
		}
		results = append(results, r)
	}
	if len(results) == 0 {
		return nil, fmt.Errorf("%s: %w", e.File, ErrNoUnit)
	}
	results[0].Warnings = slices.Insert(results[0].Warnings, 0, warnings...)
	return results, nil
}

// ErrNoUnit reports a recording whose samples cannot be turned into µV.
var ErrNoUnit = errors.New("no channel is in a known unit of voltage, and potentials are measured in µV")

// channelNumber returns the place, from 1, that a chosen channel has in the whole file; or else among the chosen.
func channelNumber(e entry, chosen *recordings.File, c int) int {
	if len(e.Channels) == 0 {
		return c + 1
	}
	e.Channels = nil
	whole, err := recordings.Read(e.Path, e.Options)
	if err != nil {
		return c + 1
	}
	same := func(channel electrode.Channel) bool { return channel.Name == chosen.Channels[c].Name }
	return cmp.Or(slices.IndexFunc(whole.Channels, same)+1, c+1)
}

// examine fills in a result from its channel, which is in µV.
func (j *Job) examine(ctx context.Context, r *Result, channel electrode.Channel) (err error) {
	length := float64(len(channel.Samples)) / channel.Rate
	truth, err := j.trainsOf(r, j.options.Truth, length)
	if err != nil {
		return err
	}
	given, err := j.trainsOf(r, j.options.Discharges, length)
	if err != nil {
		return err
	}
	if j.options.Discharges != "" {
		r.Decomposition, err = potentials.Describe(channel.Samples, channel.Rate, given)
	} else {
		r.Decomposition, err = potentials.Decompose(ctx, channel.Samples, channel.Rate)
	}
	if err != nil {
		return err
	}
	if j.options.Truth != "" {
		score := potentials.Compare(r.Trains(), truth)
		r.Score = &score
	}
	drawn := r.entry < j.options.Signals
	for k, unit := range r.Units {
		if drawn {
			r.sweeps = append(r.sweeps, r.Sweeps(k, sweepsDrawn))
		}
		for i, time := range unit.Discharges {
			unit.Discharges[i] = math.Round((time+r.start)*1e6) / 1e6
		}
	}
	if !drawn {
		r.Signal, r.Residual = nil, nil
	}
	return nil
}
