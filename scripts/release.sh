#!/usr/bin/env bash
# Builds release archives, and a file of their checksums.
#
#   scripts/release.sh VERSION [OS/ARCH...]
#
# Without platforms it builds for Linux, macOS and Windows on amd64 and arm64.
# The archives go in $DIST, or else in dist/. It needs go, tar and, for Windows, zip.
set -euo pipefail

fail() {
  printf 'release.sh: %s\n' "$@" >&2
  exit 1
}

[[ ${1:-} =~ ^v[0-9]+\.[0-9]+\.[0-9]+(-[0-9A-Za-z.-]+)?$ ]] ||
  fail "the first argument must be a version, such as v1.2.0" "usage: scripts/release.sh VERSION [OS/ARCH...]"
version=$1
shift
[ $# -gt 0 ] || set -- {linux,darwin,windows}/{amd64,arm64}

repo=$(cd "$(dirname "$0")/.." && pwd)
for platform; do
  grep -qxF -- "$platform" <<<"$(go tool dist list)" || fail "$platform is not one of the platforms in 'go tool dist list'"
  [[ $platform != windows/* ]] || command -v zip >/dev/null || fail "an archive for Windows needs zip"
done
for file in LICENSE README.md docs; do
  [ -e "$repo/$file" ] || fail "the checkout has no $file"
done

mkdir -p "${DIST:=$repo/dist}"
dist=$(cd "$DIST" && pwd)
stage=$(mktemp -d "$dist/.stage.XXXXXX") # on the same file system, so that an archive appears whole
trap 'rm -rf "$stage"' EXIT
cd "$repo"
export CGO_ENABLED=0 COPYFILE_DISABLE=1 # the second keeps macOS's ._ files out of tar

# copy_notices FROM TO copies the licences that lie in one folder.
copy_notices() {
  find "$1" -mindepth 1 -maxdepth 1 ! -name '*.go' \
    \( -iname '*licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' -o -iname 'patents*' \) |
    while IFS= read -r notice; do
      mkdir -p "$2"
      [ -e "$2/${notice##*/}" ] || cp -RL "$notice" "$2/"
      chmod -R u+w "$2" # the module cache is read-only
    done
}

# gather_licences FOLDER copies those of Go and of each module that is linked in,
# from every linked package's folder up to its module's.
gather_licences() {
  local goroot module root folder
  goroot=$(go env GOROOT)
  copy_notices "$goroot" "$1/go"
  [ -d "$1/go" ] || fail "$goroot has no LICENSE; use a toolchain from go.dev"
  go list -deps -f $'{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}}\t{{.Dir}}\t{{$.Dir}}{{end}}{{end}}' ./cmd/scanemg |
    while IFS=$'\t' read -r module root folder; do
      while [[ $folder == "$root"* ]]; do
        printf '%s\t%s\t%s\n' "$module" "$root" "$folder"
        folder=${folder%/*}
      done
    done | sort -u |
    while IFS=$'\t' read -r module root folder; do
      copy_notices "$folder" "$1/$module${folder#"$root"}"
      [ -d "$1/$module" ] || fail "$module has no licence file"
    done
}

for platform; do
  export GOOS=${platform%/*} GOARCH=${platform#*/}
  name=scanemg-$version-$GOOS-$GOARCH
  mkdir "$stage/$name"
  go build -trimpath -ldflags "-s -w -X main.version=$version" -o "$stage/$name/" ./cmd/scanemg
  cp -R LICENSE README.md docs "$stage/$name/"
  gather_licences "$stage/$name/licenses"
  if [ "$GOOS" = windows ]; then
    archive=$name.zip
    (cd "$stage" && zip -qrX "$archive" "$name")
  else
    archive=$name.tar.gz
    tar -C "$stage" -czf "$stage/$archive" "$name"
  fi
  mv "$stage/$archive" "$dist/"
  rm -rf "${stage:?}/$name"
  echo "$dist/$archive"
done

# The list covers this version's archives from earlier calls too.
cd "$dist"
sum=(sha256sum)
command -v sha256sum >/dev/null || sum=(shasum -a 256)
shopt -s nullglob extglob
"${sum[@]}" scanemg-"$version"-+([a-z0-9])-+([a-z0-9]).{tar.gz,zip} >"$stage/sums"
mv "$stage/sums" "scanemg-$version.sha256"
echo "$dist/scanemg-$version.sha256"
