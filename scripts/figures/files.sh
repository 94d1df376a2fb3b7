#!/usr/bin/env bash
# The speed and memory of reading: EDF of 6 and 60 minutes, text, and Arrow data sets, each beside a baseline.
set -euo pipefail
cd "$REPO"
go test -run '^$' -bench 'ReadEDF|ParseMatrix|Arrow' -cpu 1 ./datasets/recordings ./internal/textable ./datasets
