#!/usr/bin/env bash
# The figures of docs/model.md.
set -euo pipefail

go test -C "$REPO" -count=1 -tags acceptance -v -run ManyRandom ./electrode
