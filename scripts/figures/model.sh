#!/usr/bin/env bash
# The figures of docs/model.md, and the README's picture.
set -euo pipefail

go test -C "$REPO" -count=1 -tags acceptance -v -run ManyRandom ./electrode
scanemg simulate --n0 14 --r0 0.9 --v0 4 --x0 0.5 --dz 8 --cov 0.05 --noise 0 --seed 3 --out scan.csv --figures . --figure-format png
cp scan-map.png "$REPO/docs/scan.png"
