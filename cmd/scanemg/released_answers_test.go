package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

var release = flag.String("record", "", "record the answers of this released `program`, in place of checking them")

// TestReleasedAnswers makes the calls of testdata/released/calls.txt, and compares their JSON with the release's.
// After adding a call, build commit 0c88e3d and run: go test -run ReleasedAnswers -record /path/to/scanemg
func TestReleasedAnswers(t *testing.T) {
	if testing.Short() {
		t.Skip("it makes every kind of call")
	}
	t.Parallel()
	const answersFile = "testdata/released/answers.txtar"
	released := map[string]string{}
	if *release == "" {
		for _, file := range orFatal(txtar.ParseFile(answersFile))(t).Files {
			released[file.Name] = string(file.Data)
		}
	}
	recorded := &txtar.Archive{Comment: []byte("What commit 0c88e3d answered to calls.txt. It is never edited.\n")}
	folder := releasedFiles(t)
	for line := range strings.Lines(string(orFatal(os.ReadFile("testdata/released/calls.txt"))(t))) {
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' {
			continue
		}
		mode, call, _ := strings.Cut(line, " ")
		output, err := makeCall(folder, call)
		if err != nil {
			t.Errorf("%s: %v", call, err)
			continue
		}
		got := orFatal(flatten(output, mode != "keys"))(t)
		if *release != "" {
			recorded.Files = append(recorded.Files, txtar.File{Name: line, Data: []byte(got.String())})
			continue
		}
		if released[line] == "" {
			t.Errorf("%s: no answer is recorded", line)
		}
		for _, fault := range got.lost(released[line], parseTolerance(mode)) {
			t.Errorf("%s: %s", call, fault)
		}
	}
	if *release != "" && !t.Failed() {
		if err := os.WriteFile(answersFile, txtar.Format(recorded), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func TestChangedAnswersAreNoticed(t *testing.T) {
	const was = `{"r2": 0.9, "label": "weak", "rows": [{"n": 200}, {"n": 4}], "note": "in words", "none": null,
		"free": 7}`
	for _, c := range []struct{ from, to, valueFault, keyFault string }{
		{`0.9`, `0.905, "new": 1`, "", ""},
		{`200`, `201`, "", ""},
		{`7`, `70`, "", ""},
		{`in words`, `in other words`, "", ""},
		{`0.9`, `0.92`, "r2 was 0.9, and is 0.92", ""},
		{`0.9`, `"0.9"`, `r2 was 0.9, and is "0.9"`, "r2 was number, and is text"},
		{`"r2"`, `"R2"`, "r2 is gone", "r2 is gone"},
		{`weak`, `strong`, `label was "weak", and is "strong"`, ""},
		{`4}`, `4}, {"n": 4}`, "rows was [2], and is [3]", ""},
		{`, "none": null`, ``, "none is gone", "none is gone"},
	} {
		for values, want := range map[bool]string{true: c.valueFault, false: c.keyFault} {
			released := orFatal(flatten([]byte(was), values))(t)
			today := orFatal(flatten([]byte(strings.Replace(was, c.from, c.to, 1)), values))(t)
			if got := strings.Join(today.lost(released.String(), parseTolerance("0.01:r2,n")), "; "); got != want {
				t.Errorf("%s for %s gives %q, want %q", c.to, c.from, got, want)
			}
		}
	}
}

// orFatal turns a call's error into the end of the test: orFatal(os.ReadFile(path))(t).
func orFatal[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// releasedFiles returns a copy of the files that the release stored.
func releasedFiles(t *testing.T) (folder string) {
	folder = t.TempDir()
	if err := os.CopyFS(folder, os.DirFS("testdata/released/files")); err != nil {
		t.Fatal(err)
	}
	return folder
}

// makeCall returns what one call of calls.txt prints.
func makeCall(folder, call string) ([]byte, error) {
	if name, ok := strings.CutPrefix(call, "cat "); ok {
		return os.ReadFile(filepath.Join(folder, name))
	}
	call, input, _ := strings.Cut(call, " <")
	call, later, _ := strings.Cut(call, " +")
	args := append(strings.Fields(call), "--json", "--quiet")
	if later != "" && *release == "" {
		cmd, _, _ := new(app).newRoot().Find(args)
		if lookUpFlag(cmd, strings.Fields(later)[0]) != nil {
			args = append(args, strings.Fields(later)...)
		}
	}
	var stderr bytes.Buffer
	cmd := exec.Command(cmp.Or(*release, "scanemg"), args...)
	cmd.Dir, cmd.Stderr = folder, &stderr
	cmd.Env = append(os.Environ(), "SCANEMG_CACHE="+filepath.Join(folder, ".cache"))
	trainsANetwork := args[0] == "run" || args[0] == "estimate" && !slices.Contains(args, "--model")
	if trainsANetwork {
		// The answers are those of AVX2. With AVX-512, training takes the release itself 3% away from them.
		cmd.Env = append(cmd.Env, "GODEBUG=cpu.avx512f=off")
	}
	if input != "" {
		content, err := os.ReadFile(filepath.Join(folder, input))
		if err != nil {
			return nil, err
		}
		cmd.Stdin = bytes.NewReader(content)
	}
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%w: %s", err, &stderr)
	}
	return output, nil
}

// An answer maps each path in some JSON, such as targets.n0.r2, to its value, or only to its type.
type answer map[string]string

// flatten reads one JSON value, or a stream of them as a list. Without values, the items of a list share one path.
func flatten(output []byte, values bool) (answer, error) {
	var all []any
	for decoder := json.NewDecoder(bytes.NewReader(output)); ; {
		var one any
		err := decoder.Decode(&one)
		if err == io.EOF {
			break
		}
		if err != nil {
			return nil, err
		}
		all = append(all, one)
	}
	a := answer{}
	if len(all) == 1 {
		a.add("", all[0], values)
	} else {
		a.add("", all, values)
	}
	return a, nil
}

func (a answer) add(path string, value any, values bool) {
	kind, exact := "null", "null"
	switch value := value.(type) {
	case map[string]any:
		for key, field := range value {
			// A later release may warn of more or of less, and may word it better.
			a.add(strings.TrimPrefix(path+"."+key, "."), field, values && key != "warnings")
		}
		if len(value) > 0 {
			return
		}
		kind, exact = "object", "object"
	case []any:
		kind, exact = "list", fmt.Sprintf("[%d]", len(value))
		for i, item := range value {
			index := ""
			if values {
				index = strconv.Itoa(i)
			}
			a.add(path+"["+index+"]", item, values)
		}
	case float64:
		kind, exact = "number", strconv.FormatFloat(value, 'g', 7, 64)
	case bool:
		kind, exact = "boolean", strconv.FormatBool(value)
	case string:
		kind, exact = "text", strconv.Quote(value)
		if strings.Contains(value, " ") { // prose, which no script relies on
			exact = kind
		}
	}
	switch {
	case values:
		a[path] = exact
	case kind != "null" || a[path] == "":
		a[path] = kind
	}
}

func (a answer) String() string {
	var text strings.Builder
	for _, path := range slices.Sorted(maps.Keys(a)) {
		fmt.Fprintf(&text, "%s\t%s\n", path, a[path])
	}
	return text.String()
}

// A tolerance is how far numbers may move.
type tolerance struct {
	share float64  // of a number's size, or of 1 if that is larger
	keys  []string // whose numbers are held; nil for all
}

func parseTolerance(mode string) (tol tolerance) {
	share, keys, some := strings.Cut(mode, ":")
	tol.share, _ = strconv.ParseFloat(share, 64) // the mode "keys" has no numbers
	if some {
		tol.keys = strings.Split(keys, ",")
	}
	return tol
}

// allows reports whether both values are numbers, and near enough for that path.
func (tol tolerance) allows(path, was, is string) bool {
	old, oldErr := strconv.ParseFloat(was, 64)
	now, nowErr := strconv.ParseFloat(is, 64)
	free := tol.keys != nil && !slices.Contains(tol.keys, path[strings.LastIndex(path, ".")+1:])
	return oldErr == nil && nowErr == nil && (free || math.Abs(now-old) <= tol.share*max(1, math.Abs(old)))
}

// lost says which lines of a released answer no longer hold. Paths may be added.
func (a answer) lost(released string, tol tolerance) (faults []string) {
	for line := range strings.Lines(released) {
		path, was, _ := strings.Cut(strings.TrimRight(line, "\r\n"), "\t")
		is, present := a[path]
		switch {
		case is == was, tol.allows(path, was, is):
		case was == "text" && strings.HasPrefix(is, `"`), was == "object" && a.hasBelow(path):
		case !present:
			faults = append(faults, path+" is gone")
		default:
			faults = append(faults, fmt.Sprintf("%s was %s, and is %s", path, was, is))
		}
	}
	return faults
}

func (a answer) hasBelow(path string) bool {
	for other := range a {
		if strings.HasPrefix(other, path+".") {
			return true
		}
	}
	return false
}
