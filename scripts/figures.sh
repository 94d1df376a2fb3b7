#!/usr/bin/env bash
# Measures again the figures in the docs that need no outside program.
#   scripts/figures.sh [TOPIC...]
# A topic is a file in scripts/figures, without its extension; the default is all of them.
# Those on real recordings need SCANEMG_TESTDATA. Keep the machine otherwise idle.
set -euo pipefail
REPO=$(cd "$(dirname "$0")/.." && pwd)
export REPO
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
(cd "$REPO" && go build -o "$scratch/bin/" ./cmd/scanemg)
export PATH=$scratch/bin:$PATH SCANEMG_CACHE=$scratch/cache

topics=("$@")
if [ ${#topics[@]} = 0 ]; then
	for script in "$REPO"/scripts/figures/*.sh; do topics+=("$(basename "$script" .sh)"); done
fi
for topic in "${topics[@]}"; do
	echo "==== $topic"
	mkdir "$scratch/$topic"
	(cd "$scratch/$topic" && bash "$REPO/scripts/figures/$topic.sh")
	rm -rf "${scratch:?}/$topic"
done
