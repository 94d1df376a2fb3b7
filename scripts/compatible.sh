#!/usr/bin/env bash
# Fails if the exported Go API has broken since the release, and says how.
# The commands, flags, JSON keys and stored files are held by: go test -run Released ./cmd/scanemg
set -euo pipefail
cd "$(dirname "$0")/.."

release=0c88e3d
apidiff_version=v0.0.0-20261121134650-e1094eeca1b5
module=github.com/scanemg/scanemg

# apidiff takes two types from another package to be the same if their names are. So it is also run on the internal
# packages, and its findings there count for the types that the release let users reach: Files through its aliases,
# and the others from the methods that return a Page.
leaked='experiments/internal/results\.(\(\*)?Files'
leaked+='|internal/report\.(\(\*)?(Page|Section|Block|Figure|Format|Plot|Axis|Layer)'

# The tool and the release's API are made once, and kept beside Go's build cache.
kept=$(go env GOCACHE)-scanemg/$apidiff_version
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$kept"
[ -x "$kept/apidiff" ] || GOBIN=$kept go install "golang.org/x/exp/cmd/apidiff@$apidiff_version"

released=$kept/$release-$(go env GOVERSION GOOS GOARCH | tr -c '[:alnum:].' -)api
if [ ! -f "$released" ]; then
  git cat-file -e "$release^{commit}" 2>/dev/null ||
    { echo "this clone lacks the release, commit $release; try: git fetch --unshallow" >&2; exit 1; }
  git archive --prefix=release/ "$release" | tar -xC "$work"
  (cd "$work/release" && "$kept/apidiff" -m -w "$released.$$" "$module")
  mv "$released.$$" "$released"
fi

"$kept/apidiff" -m -w "$work/today.api" "$module"
"$kept/apidiff" -m -incompatible -allow-internal "$released" "$work/today.api" >"$work/all"
"$kept/apidiff" -m -incompatible "$released" "$work/today.api" >"$work/breaks" 2>"$work/log" ||
  { cat "$work/log" >&2; exit 1; }
# If the package of such a type has gone, the aliases and methods that led to it show up as changed.
grep -E "^- \./($leaked)\b" "$work/all" >>"$work/breaks" || true

if [ -s "$work/breaks" ]; then
  echo "The Go API of $release is broken:" >&2
  cat "$work/breaks" >&2
  exit 1
fi
echo "The Go API of $release is kept."
