#!/usr/bin/env bash
# The figures of docs/detection.md.
set -euo pipefail

scanemg experiment detection --quiet --out detection
echo "Specificity / sensitivity, in %:"
# The first label may be quoted and hold a comma, so count the columns from the right.
awk -F, 'NR > 1 {
	key = (NF > 9 ? $1 "," $2 : $1) " " $(NF - 7)
	if (!n[key]++) order[++keys] = key
	specificity[key] += $(NF - 5); sensitivity[key] += $(NF - 4)
} END {
	for (i = 1; i <= keys; i++) {
		key = order[i]
		printf "%-40s %6.2f / %6.2f\n", key, 100 * specificity[key] / n[key], 100 * sensitivity[key] / n[key]
	}
}' detection/scores.csv

scanemg detect "$SCANEMG_TESTDATA/data/emggo-bursts/sample_data.mat" | tail -1
go test -C "$REPO" -count 1 -v -run ButtonPress ./detect | grep trials
