#!/usr/bin/env bash
# The time and memory of detect on an hour of 8 channels at 2 kHz, and of an EEMD trial.
set -euo pipefail

scanemg synth bursts --quiet --rate 2000 --duration 3600 --subjects 8 --hum 100 --out hour >/dev/null
{
	echo "all 8 2000 7200000"
	grep -h '\.dat ' hour/bursts-*.hea
} >hour/all.hea
scanemg convert hour/all.hea --out hour.edf >/dev/null
/usr/bin/time -f "detect: %e s, %U s of CPU, %M kB" scanemg detect hour.edf | tail -1
rm -r hour hour.edf

go test -C "$REPO" -run '^$' -bench EEMDTrial -cpu 1 ./dsp/emd | grep Benchmark
