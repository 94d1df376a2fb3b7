#!/usr/bin/env bash
# The figures of docs/classification.md.
set -euo pipefail

grasps=$SCANEMG_TESTDATA/data/sapsanis-hand/manifest.csv
myo=$SCANEMG_TESTDATA/data/myo-armband/manifest.csv
force=$SCANEMG_TESTDATA/data/force-levels/manifest.csv

run() {
	echo "== scanemg $*"
	scanemg "$@" --quiet
}

# With --within, the last table has each person's score.
for recipe in surface-svm surface; do
	run evaluate "$grasps" --recipe $recipe --window whole --within subject --holdout 0.5 --repeats 10
	run evaluate "$myo" --recipe $recipe --within subject --group session --leave-one-out
done
run evaluate "$grasps" --recipe surface --within subject --holdout 0.5
run evaluate "$myo" --recipe surface
run evaluate "$force" --recipe force-levels --leave-one-out
(cd "$REPO" && go test -count=1 -v -tags acceptance -run InsideTheFolds ./experiments/classify)

for study in channels selection kernels; do
	run experiment $study "$grasps" --out "grasps-$study"
	run experiment $study "$myo" --out "myo-$study"
done
run experiment force-levels "$force"
cat force-levels/discriminants.csv force-levels/validation.csv
