//go:build acceptance && linux

package main

import (
	"fmt"
	"maps"
	"os/exec"
	"testing"
)

const (
	smallTraining = " --hidden 8 --epochs 2"
	smallUnits    = " --units 200 --features profile"
)

// makeInputs fills the folder $IN with what the commands read.
func makeInputs(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("IN", folder)
	t.Setenv("SCANEMG_CACHE", t.TempDir())
	runIn(t, folder, `for N in 1 2; do
		scanemg simulate --seed $N --out scan$N.csv
		scanemg generate --seed $N --out units$N.arrow`+smallUnits+`
		scanemg synth bursts --subjects 1 --duration 4 --format csv --rate 1000 --seed $N --out bursts$N
		cp bursts$N/$(sed -n '2s/,.*//p' bursts$N/manifest.csv) signal$N.csv
		for I in 0 1; do
			scanemg generate --seed $N --shard $I/2 --out part$N-$I.arrow`+smallUnits+`
			scanemg sweep --seed $N --vary n0=1,9 --repeats 5 --shard $I/2 --out sweep$N
		done
		printf 'file,label,subject,start,end\n' >manifest$N.csv
		for I in 0 1 2 3; do echo "signal$N.csv,class$((I % 2)),s$I,$I,$I.9"; done >>manifest$N.csv
	done
	scanemg run --seed 3 --test-units 20 --out .`+smallUnits+smallTraining)
}

func TestEveryWriterSurvivesKillsAndFullDisks(t *testing.T) {
	makeInputs(t)
	for name, args := range map[string]string{
		"run":                 "run --seed $N --test-units 20 --out results" + smallUnits + smallTraining,
		"simulate":            "simulate --seed $N --out scan.npy --save-fibres fibres.csv --report r.html",
		"profile":             "profile $IN/scan$N.csv --report r.html --figures figures",
		"generate":            "generate --seed $N --out units.arrow" + smallUnits,
		"generate a shard":    "generate --seed $N --shard 1/2 --out units.csv" + smallUnits,
		"merge":               "merge $IN/part$N-*.arrow --out units.csv",
		"merge a sweep":       "merge $IN/sweep$N --out sweep",
		"sweep":               "sweep --seed $N --vary n0=1,9 --repeats 5 --format csv --out sweep",
		"experiment":          "experiment one-fibre --noise $N --out study",
		"train an estimator":  "train $IN/units$N.arrow --test-units 20 --out m.model" + smallTraining,
		"evaluate":            "evaluate $IN/units$N.arrow --model $IN/estimator.model --report r.html",
		"estimate":            "estimate $IN/scan$N.csv --model $IN/estimator.model --report r.html",
		"convert":             "convert $IN/signal$N.csv --out signal.hea",
		"convert a table":     "convert $IN/units$N.arrow --out units.csv",
		"detect":              "detect $IN/signal$N.csv --out bursts.csv --report r.html",
		"decompose":           "decompose $IN/signal$N.csv --trials 2 --modes 3 --out modes.csv",
		"extract":             "extract $IN/manifest$N.csv --recipe surface --out features.arrow",
		"train a classifier":  "train $IN/manifest$N.csv --recipe surface --out m.model",
		"validate classifier": "evaluate $IN/manifest$N.csv --recipe surface --folds 2 --report r.html",
		"synth":               "synth bursts --seed $N --subjects 3 --duration 4 --out data",
	} {
		t.Run(name, func(t *testing.T) {
			w := newWritingCommand(t, args)
			w.kill(t, 6)
			w.interrupt(t, 3)
			w.limitFiles(t, 2)
			w.fillDisk(t)
		})
	}
}

// fillDisk runs the command on a tmpfs, in a mount namespace of its own, that has room for the earlier
// files and for part of the new.
func (w *writingCommand) fillDisk(t *testing.T) {
	if exec.Command("unshare", "--mount", "true").Run() != nil {
		t.Log("no tmpfs can be mounted here, so only the limit on a file's size was tried")
		return
	}
	const page = 4096
	var earlier, later int
	for content := range maps.Values(w.earlier) {
		earlier += (len(content) + page - 1) / page
	}
	for content := range maps.Values(w.later) {
		later += (len(content) + page - 1) / page
	}
	disk, after := t.TempDir(), t.TempDir()
	t.Setenv("LINE", w.line)
	p := startIn(t, w.earlier.folder(t), fmt.Sprintf(`exec unshare --mount sh -ec '
		mount -t tmpfs -o size=%d tmpfs "$1"; cp -R . "$1"; cd "$1"
		sh -c "$LINE" || status=$?
		cp -R . "$2"; exit $status' - '%s' '%s'`, page*(earlier+w.rng.IntN(later)), disk, after))
	w.wantRefusal(t, p, "no space left on device", w.earlier, after)
}

func TestCtrlCStopsEveryLongCommand(t *testing.T) {
	makeInputs(t)
	for name, args := range map[string]string{
		"run":       "run --units 10000000",
		"sweep":     "sweep --global --sobol-samples 40000",
		"train":     "train $IN/units1.arrow --epochs 10000 --hidden 1024,1024 --out m.model",
		"estimate":  "estimate $IN/scan1.csv --units 1000000",
		"decompose": "decompose $IN/signal1.csv --trials 10000 --out modes.csv",
		"synth":     "synth needle --subjects 1000 --out data",
	} {
		t.Run(name, func(t *testing.T) { interruptLongWork(t, args) })
	}
}
