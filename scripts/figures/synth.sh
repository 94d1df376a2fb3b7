#!/usr/bin/env bash
# The figures of docs/synthesis.md.
set -euo pipefail
algiers=$SCANEMG_TESTDATA/data/algiers-needle

echo "== potentials"
(cd "$REPO" && go test -count=1 -v -run PotentialsChange ./experiments/synth)

echo "== classifying synthetic subjects"
scanemg synth needle --subjects 20 --out muscles --quiet
scanemg evaluate muscles/manifest.csv --recipe needle --quiet
scanemg synth surface --subjects 20 --out forces --quiet
scanemg evaluate forces/manifest.csv --recipe force-levels --quiet

echo "== realism"
scanemg experiment realism "$algiers/manifest.csv" --quiet

echo "== trained on patients who contract as the healthy do"
awk -F, -v folder="$algiers" 'NR == 1 { print } NR > 1 && $3 ~ /[13579]$/ { print folder "/" $0 }' "$algiers/manifest.csv" >odd.csv
scanemg synth needle --subjects 60 --duration 5 --neuropathy-effort 1 --patient-unsteadiness 1 --out plain --quiet
scanemg train plain/manifest.csv --recipe needle --out plain.model --quiet
scanemg evaluate odd.csv --model plain.model --quiet
