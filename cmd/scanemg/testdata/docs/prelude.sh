# prelude.sh PROGRAM PAGE runs a page's commands, with PROGRAM as scanemg.
# A page's own script, PAGE.sh beside this one, may use $fixtures, $repo, $stored and the functions here.
set -euo pipefail
program=$1 page=$2
fixtures=$(dirname "$0")
repo=$(cd "$fixtures/../../../.." && pwd)
stored=$repo/cmd/scanemg/testdata/released/files # small recordings, scans and models

scanemg() {
	echo "+ ${BASH_SOURCE[1]##*/}:${BASH_LINENO[0]}: scanemg $*" >&2
	if [ "${1:-}" = explore ]; then # it would run until Ctrl-C
		local url
		read -r url < <(exec "$program" "$@" --no-open --listen 0)
		kill $!
		[[ $url == http://127.0.0.1:* ]]
		return
	fi
	command "$program" "$@"
}

# The other steps of .ci/run build, install and test. Here it is enough that the packages and the tests exist.
go() {
	if [ "$1 ${2:-}" = "run ./cmd/scanemg" ]; then
		scanemg "${@:3}"
		return
	fi
	local packages=() patterns=() previous= word tests
	for word; do
		case $word in . | ./*) packages+=("$word") ;; esac
		case $previous in -run | -bench | -fuzz) [ "$word" = '^$' ] || patterns+=("${word%%/*}") ;; esac
		previous=$word
	done
	tests=$(command go -C "$repo" list -f '{{.Dir}}' "${packages[@]}" |
		while read -r folder; do cat "$folder"/*_test.go 2>/dev/null || true; done |
		sed -nE 's/^func ((Test|Benchmark|Example|Fuzz)[[:alnum:]_]*).*/\1/p')
	for word in "${patterns[@]}"; do
		grep -qE -- "$word" <<<"$tests" || { echo "no test matches $word" >&2; return 1; }
	done
}

fixture=$fixtures/$(basename "$page" .md).sh
[ ! -f "$fixture" ] || . "$fixture"
. "$page"
