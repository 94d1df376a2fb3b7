#!/usr/bin/env bash
# The figures of docs/needle.md.
set -euo pipefail

data=$SCANEMG_TESTDATA/data
algiers=$data/algiers-needle/manifest.csv

for recipe in needle needle-eemd; do
	echo "== $recipe"
	scanemg extract "$algiers" --recipe $recipe --out $recipe.arrow --quiet
	scanemg evaluate $recipe.arrow --recipe $recipe --folds 5 --repeats 5 --quiet

	echo "== $recipe, on other clinics"
	scanemg train $recipe.arrow --recipe $recipe --out $recipe.model --quiet
	scanemg classify "$data"/emglab-n2001/*.npy --rate 23437.5 --unit uV --model $recipe.model
	scanemg classify "$data"/physionet-emgdb/*.hea --model $recipe.model
done

echo "== needle-eemd, by record"
scanemg evaluate needle-eemd.arrow --recipe needle-eemd --group file --folds 3 --repeats 10 --quiet

echo "== the study"
scanemg experiment needle needle-eemd.arrow --out study --quiet
cat study/scores.csv

echo "== hum and trimming"
(cd "$REPO" && go test -count=1 -v -tags acceptance -run NeedleOnAlgiers ./experiments/classify)
