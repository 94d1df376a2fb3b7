#!/usr/bin/env bash
# The figures of docs/sweeps.md and docs/studies.md.
set -euo pipefail

(cd "$REPO" && go test -count=1 -v -run Sobol ./experiments/sweep)

for study in one-fibre two-fibres sensitivity hidden-size estimation extended-range known-parameters beyond; do
	echo "== $study"
	scanemg experiment "$study" --quiet
done
cat beyond/scores.csv

echo "== sensitivity, in physiological tissue"
scanemg experiment sensitivity --tissue physiological --out physiological --quiet

