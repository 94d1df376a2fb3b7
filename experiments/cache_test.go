package experiments

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"sync"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/model"
)

// quickJob returns a small scan with the given noise, and a job for it that takes milliseconds.
func quickJob(noise float64) (*electrode.Scan, Job) {
	s := DefaultSimulation()
	s.Setup.Grid, s.Setup.Noise = electrode.Grid{First: -1, Step: 0.1, Positions: 21, Rate: 10_000, Samples: 200}, noise
	s.Features = features.ProfileSet
	scan := must(NewSimulator(s)).Draw(9, 0).Scan
	job := JobFor(scan)
	job.Units, job.Simulation.Features, job.Training.Epochs = 150, features.ProfileSet, 1
	return scan, job
}

func TestScansOfOneRigShareAnEstimator(t *testing.T) {
	trained := 0
	cache := Cache{Folder: t.TempDir(), Note: func(string) { trained++ }}
	for _, c := range []struct {
		noise   float64
		trained int
	}{{6.8, 1}, {7.4, 1}, {4, 1}, {20, 2}, {0, 3}, {0.01, 3}} { // the levels 5 and 10 part at 7.07
		scan, job := quickJob(c.noise)
		conditions, _ := must(cache.Estimator(t.Context(), scan, job, true)).Conditions()
		if noise := conditions.Noise(); trained != c.trained || c.noise > 1 && !noise.Contains(c.noise) {
			t.Errorf("a scan with %g µV gets estimator %d, for %v µV; want number %d",
				c.noise, trained, noise, c.trained)
		}
	}
}

func TestEachSettingHasItsOwnEntry(t *testing.T) {
	cache, seen := Cache{Folder: "cache"}, map[string]bool{}
	for i, change := range []func(*Job){
		func(*Job) {},
		func(j *Job) { j.Units++ },
		func(j *Job) { j.Simulation.Trigger = true },
		func(j *Job) { j.Simulation.Setup.Band.Low = 5 },
		func(j *Job) { j.Simulation.Ranges[model.N0].High = 40 },
		func(j *Job) { j.Training.Seed++ },
		func(j *Job) { j.Training.Epochs++ },
		func(j *Job) { j.Training.Hidden = []int{8} },
		func(j *Job) { j.Training.Known = []string{"z0"} },
		func(j *Job) { j.Training.Targets = []string{"z0"} },
	} {
		job := DefaultJob()
		change(&job)
		path := must(cache.path(job))
		job.Training.Workers = 7
		if seen[path] || path != must(cache.path(job)) {
			t.Errorf("change %d shares an entry, or its entry depends on the workers", i)
		}
		seen[path] = true
	}
}

func TestRunsAtOnceLeaveOneSoundEntry(t *testing.T) {
	cache := Cache{Folder: filepath.Join(t.TempDir(), "new"), Warn: func(message string) { t.Error(message) }}
	scan, job := quickJob(5)
	var group sync.WaitGroup
	results := make([]estimator.Result, 4)
	for i := range results {
		group.Go(func() { results[i] = must(must(cache.Estimator(t.Context(), scan, job, true)).Estimate(scan, nil)) })
	}
	group.Wait()
	entries := must(os.ReadDir(cache.Folder))
	if len(entries) != 1 {
		t.Fatalf("the cache holds %v", entries)
	}
	kept := must(must(estimator.Open(filepath.Join(cache.Folder, entries[0].Name()))).Estimate(scan, nil))
	for _, result := range results {
		if !reflect.DeepEqual(result, kept) {
			t.Errorf("a run answers %v, and the entry %v", result, kept)
		}
	}
}

func TestADamagedEntryIsMadeAgain(t *testing.T) {
	warnings := 0
	cache := Cache{Folder: t.TempDir(), Warn: func(string) { warnings++ }}
	scan, job := quickJob(5)
	must(cache.Estimator(t.Context(), scan, job, false))
	path := must(cache.path(job))
	sound := string(must(os.ReadFile(path)))
	for i, damaged := range []string{"", sound[:len(sound)/2], sound[:2000] + "scratch" + sound[2007:]} {
		must(0, os.WriteFile(path, []byte(damaged), 0o666))
		must(cache.Estimator(t.Context(), scan, job, false))
		if string(must(os.ReadFile(path))) != sound || warnings != i+1 {
			t.Errorf("damage %d is not mended, or brings no warning", i)
		}
	}
}

func TestAnUnwritableCacheOnlyWarns(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	must(0, os.WriteFile(file, nil, 0o666))
	var warning error
	scan, job := quickJob(5)
	must(Cache{Folder: file, Warn: func(message string) { warning = errors.New(message) }}.Estimator(t.Context(),
		scan, job, true))
	wantError(t, warning, "cannot be kept")
}

func TestACancelledJobLeavesNothing(t *testing.T) {
	for _, at := range []string{"simulating", "training", "testing"} {
		scan, job := quickJob(5)
		folder := t.TempDir()
		cancelled := func() context.Context {
			ctx, cancel := context.WithCancel(t.Context())
			job.Training.Progress = func(stage string, _, _ int) {
				if stage == at {
					cancel()
				}
			}
			t.Cleanup(cancel)
			return ctx
		}
		ctx := cancelled()
		_, err := job.Run(ctx, Files{Folder: filepath.Join(folder, "results")})
		if at != "testing" && errors.Is(err, context.Canceled) {
			ctx = cancelled()
			_, err = Cache{Folder: folder}.Estimator(ctx, scan, job, true)
		}
		if left := must(os.ReadDir(folder)); !errors.Is(err, context.Canceled) || len(left) > 0 {
			t.Errorf("cancelled while %s: the error is %v, and %v is left", at, err, left)
		}
	}
}

func TestY0FollowsTheCorridor(t *testing.T) {
	for want, grid := range map[model.Range]electrode.Grid{
		{Low: -0.6, High: 0.6}: electrode.DefaultGrid(),
		{Low: 0.4, High: 1.6}:  {Step: 0.05, Positions: 41, Rate: 10_000, Samples: 300},
		{Low: 0.9, High: 9.1}:  {Step: 0.05, Positions: 201, Rate: 10_000, Samples: 300},
	} {
		if got := JobFor(electrode.NewScan(grid)).Simulation.Ranges[model.Y0]; got != want {
			t.Errorf("%v: y0 is %v, want %v", grid, got, want)
		}
	}
}
