#!/usr/bin/env bash
# The figures of docs/performance.md. It needs GNU time and taskset.
set -euo pipefail

timed() {
	/usr/bin/time -f "%e s, %U + %S s of CPU, %M kB: scanemg $*" scanemg "$@" --quiet >/dev/null
}
bench() {
	go test -C "$REPO" -tags acceptance -run '^$' -cpu 1 -bench "$@" | grep '^Benchmark'
}

bench BenchmarkScan ./electrode
bench FullSize ./electrode
bench BenchmarkRecord ./scene
bench 'Fit$|FullSize' ./reconstruct
bench ExpertRecord ./experiments/needle
bench SliderInChromium ./cmd/scanemg/internal/explorer
bench ScanFeatures ./features
bench BenchmarkStep ./internal/network
bench EEMDTrial ./dsp/emd
bench StreamWindow ./experiments/classify
bench BenchmarkNeedle ./experiments/synth

# The release and today's program share one core, as runs that follow each other differ too much.
mkdir release
git -C "$REPO" archive 0c88e3d | tar -x -C release
go build -C release -o bin/ ./cmd/scanemg
for flags in cpu.avx512f=off ''; do (
	export GODEBUG=$flags
	taskset -pc 0 "$BASHPID" >/dev/null
	PATH=$PWD/release/bin:$PATH timed run --out "before-$flags" &
	timed run --out "results-$flags"
	wait
); done
timed run --conditions realistic --out realistic
timed generate --units 500 --corridor -6:6 --range n0=50:300 --range r0=1.5:5 --range x0=0:2 --cannula 20 --out full.arrow
scanemg synth scan --raw --classes healthy --subjects 1 --per-position 8 --quiet --out rig >/dev/null
timed assemble rig/healthy-001.hea --trigger trigger --needle needle --position position --out unit.arrow
timed estimate unit.arrow
timed estimate unit.arrow
timed generate --units 100000 --features profile --out units.arrow
timed generate --units 100000 --out units.arrow
timed generate --units 1000000 --out units.arrow
timed train units.arrow --out million.model
rm units.arrow
for seed in 1 2; do
	scanemg simulate --corridor -1:1 --rate 10000 --seed $seed --out scan.csv >/dev/null
	timed estimate scan.csv
done

timed sweep --global
for study in one-fibre two-fibres sensitivity hidden-size estimation extended-range known-parameters beyond; do
	timed experiment $study
done
timed synth needle --subjects 20 --out muscles

# An hour of 8 channels at 2 kHz.
scanemg synth bursts --quiet --rate 2000 --duration 3600 --subjects 8 --hum 100 --out hour >/dev/null
{
	echo "all 8 2000 7200000"
	grep -h '\.dat ' hour/bursts-*.hea
} >hour/all.hea
scanemg convert hour/all.hea --out hour.edf >/dev/null
timed detect hour.edf
rm -r hour hour.edf

data=$SCANEMG_TESTDATA/data
for recipe in surface-svm surface; do
	timed evaluate "$data/sapsanis-hand/manifest.csv" --recipe $recipe --window whole --within subject --holdout 0.5 --repeats 10
done
timed evaluate "$data/myo-armband/manifest.csv" --recipe surface --window 250ms --within subject --group session --leave-one-out
timed evaluate "$data/force-levels/manifest.csv" --recipe force-levels --leave-one-out
for recipe in needle needle-eemd; do
	timed extract "$data/algiers-needle/manifest.csv" --recipe $recipe --out $recipe.arrow
done
