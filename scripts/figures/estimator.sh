#!/usr/bin/env bash
# The figures of docs/estimator.md. The ceiling is among those of studies.sh.
set -euo pipefail

run() {
	echo "== run $*"
	scanemg run --quiet "$@"
}

run --out results
run --features profile --hidden 40 --units 100000 --test-units 20000 --out twenty
run --time-origin trigger --units 100000 --out trigger
run --units 1000000 --out million
rm million/train.arrow

model=$PWD/results/estimator.model
(cd "$REPO" && go test -count=1 -tags acceptance -run 'TheMainJob|ThePublished' -v ./experiments -model "$model")
