#!/usr/bin/env bash
# The figures of docs/estimator.md. The ceiling is among those of studies.sh.
set -euo pipefail

run() {
	echo "== run $*"
	scanemg run --quiet "$@"
}

run --out results
run --conditions realistic --no-data --out realistic
run --features profile --no-data --out twenty
scanemg experiment robustness "$SCANEMG_TESTDATA/reference/outside" \
	--ideal-model results/estimator.model --realistic-model realistic/estimator.model

models=(-model "$PWD/results/estimator.model" -realistic-model "$PWD/realistic/estimator.model")
cd "$REPO"
go test -count=1 -tags acceptance -run 'TheRealisticJob|TheMainJob|ThePublished' -v ./experiments "${models[@]}"
go test -count=1 -tags acceptance -run TheDefaultEstimator -v ./experiments/synth
