package main

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A snapshot maps the paths below a folder to their contents.
type snapshot map[string]string

func filesIn(t *testing.T, folder string) snapshot {
	t.Helper()
	found := snapshot{}
	must(t, fs.WalkDir(os.DirFS(folder), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(path, ".resume") { // extract keeps that on purpose
			return err
		}
		content, err := os.ReadFile(filepath.Join(folder, path))
		found[path] = string(content)
		return err
	}))
	return found
}

func (f snapshot) String() string { return fmt.Sprint(slices.Sorted(maps.Keys(f))) }

// folder returns a new folder that holds the files.
func (f snapshot) folder(t *testing.T) string {
	folder := t.TempDir()
	for path, content := range f {
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(folder, path)), 0o777))
		must(t, os.WriteFile(filepath.Join(folder, path), []byte(content), 0o666))
	}
	return folder
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A process is a line of shell that runs in a folder. Its last command takes the shell's place.
type process struct {
	*exec.Cmd
	output bytes.Buffer
	ended  chan struct{}
}

func startIn(t *testing.T, folder, line string) *process {
	ctx, stop := context.WithTimeout(t.Context(), 5*time.Minute)
	p := &process{Cmd: exec.CommandContext(ctx, "sh", "-ec", line), ended: make(chan struct{})}
	p.Dir, p.Stdout, p.Stderr = folder, &p.output, &p.output
	must(t, p.Start())
	go func() { p.Wait(); stop(); close(p.ended) }()
	return p
}

// status waits for the end, and returns the status as a shell gives it.
func (p *process) status() int {
	<-p.ended
	if status := p.ProcessState.Sys().(syscall.WaitStatus); status.Signaled() {
		return 128 + int(status.Signal())
	}
	return p.ProcessState.ExitCode()
}

func runIn(t *testing.T, folder, line string) string {
	t.Helper()
	p := startIn(t, folder, line)
	if status := p.status(); status != 0 {
		t.Fatalf("%s: status %d\n%s", line, status, &p.output)
	}
	return p.output.String()
}

// A writingCommand has two results: with N=1 it makes the earlier files, and with N=2 their successors.
type writingCommand struct {
	line           string
	earlier, later snapshot
	takes          time.Duration
	rng            *rand.Rand
}

func newWritingCommand(t *testing.T, args string) *writingCommand {
	w := &writingCommand{line: "N=2; exec scanemg " + args, rng: rand.New(rand.NewPCG(1, uint64(len(args))))}
	folder := t.TempDir()
	runIn(t, folder, "N=1; exec scanemg "+args)
	w.earlier = filesIn(t, folder)
	start := time.Now()
	runIn(t, folder, w.line)
	w.takes, w.later = time.Since(start), filesIn(t, folder)
	if len(w.later) == 0 || maps.Equal(w.earlier, w.later) {
		t.Fatalf("the two results cannot be told apart: %v", w.later)
	}
	return w
}

// signal sends a signal at a random moment or, in odd trials, as soon as the files begin to take their places.
func (w *writingCommand) signal(
	t *testing.T, trial int, before snapshot, signal syscall.Signal,
) (status int, after snapshot) {
	folder := before.folder(t)
	names := func() (count int) {
		filepath.WalkDir(folder, func(_ string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && !strings.HasSuffix(entry.Name(), ".resume") {
				count++
			}
			return nil
		})
		return count
	}
	p := startIn(t, folder, w.line)
	pause := time.Duration(w.rng.Int64N(int64(w.takes)))
	for trial%2 == 1 && names() == len(before) && p.Process.Signal(syscall.Signal(0)) == nil {
		pause = 0
		time.Sleep(200 * time.Microsecond)
	}
	time.Sleep(pause)
	p.Process.Signal(signal) // it may have ended
	return p.status(), filesIn(t, folder)
}

// before returns the earlier files, or in every third trial none.
func (w *writingCommand) before(trial int) snapshot {
	if trial%3 == 2 {
		return snapshot{}
	}
	return w.earlier
}

func (w *writingCommand) kill(t *testing.T, trials int) {
	for trial := range trials {
		before := w.before(trial)
		_, after := w.signal(t, trial, before, syscall.SIGKILL)
		var setAside []string
		for path, content := range after {
			if strings.HasPrefix(filepath.Base(path), ".scanemg-") {
				setAside = append(setAside, content)
			} else if content == "" || content != before[path] && content != w.later[path] {
				t.Errorf("after a kill, %s is neither the earlier file nor the whole new one", path)
			}
		}
		// Amid the renames of a set, the one file that vouches for it waits under a hidden name.
		var gone []string
		for path, content := range before {
			if _, there := after[path]; !there {
				gone = append(gone, path)
				if len(gone) > 1 || !slices.Contains(setAside, content) {
					t.Errorf("a kill has lost %v", gone)
				}
			}
		}
	}
}

func (w *writingCommand) interrupt(t *testing.T, trials int) {
	for trial := range trials {
		before := w.before(trial)
		status, after := w.signal(t, trial, before, syscall.SIGINT)
		finished, untouched := maps.Equal(after, w.later), maps.Equal(after, before)
		if !(status == 0 && finished || status == exitInterrupted && (finished || untouched)) {
			t.Errorf("Ctrl-C gave status %d, and turned %v into %v", status, before, after)
		}
	}
}

// limitFiles lets no file grow to the size of the largest.
func (w *writingCommand) limitFiles(t *testing.T, trials int) {
	const block = 512
	largest := 0
	for _, content := range w.later {
		largest = max(largest, len(content))
	}
	for trial := range trials {
		blocks := (largest - 1) / block // the very last write fails
		if trial > 0 {
			blocks = w.rng.IntN(blocks + 1)
		}
		folder := w.before(trial).folder(t)
		p := startIn(t, folder, fmt.Sprintf("ulimit -f %d; %s", blocks, w.line))
		w.wantRefusal(t, p, "file too large", w.before(trial), folder)
	}
}

func (w *writingCommand) wantRefusal(t *testing.T, p *process, cause string, before snapshot, folder string) {
	t.Helper()
	if status := p.status(); status != exitFailed || !strings.Contains(p.output.String(), cause) {
		t.Errorf("%s: status %d, want 1 and %q\n%s", p.Args[2], status, cause, &p.output)
	}
	if after := filesIn(t, folder); !maps.Equal(after, before) {
		t.Errorf("%s turned %v into %v", p.Args[2], before, after)
	}
}

// The acceptance tests do the same to every command that writes.
func TestAnOutputIsWholeOrAbsent(t *testing.T) {
	w := newWritingCommand(t, "generate --units 40 --features profile --seed $N --out units.csv")
	w.kill(t, 8)
	w.interrupt(t, 4)
	w.limitFiles(t, 3)
}

func TestCtrlCStopsLongWork(t *testing.T) {
	interruptLongWork(t, "generate --units 10000000000 --out a")
}

// interruptLongWork interrupts a job of hours once it has used a fifth of a second of CPU.
func interruptLongWork(t *testing.T, args string) {
	before := snapshot{"earlier": "kept"}
	folder := before.folder(t)
	p := startIn(t, folder, "exec scanemg "+args)
	for ticks := 0; ticks < 20; time.Sleep(10 * time.Millisecond) {
		stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", p.Process.Pid))
		if err != nil {
			t.Fatalf("it ended by itself, with status %d\n%s", p.status(), &p.output)
		}
		const userTime = 13
		fmt.Sscan(strings.Fields(string(stat))[userTime], &ticks)
	}
	must(t, p.Process.Signal(syscall.SIGINT))
	status := p.status()
	if status != exitInterrupted || !strings.HasSuffix(p.output.String(), "scanemg: interrupted\n") {
		t.Errorf("status %d\n%s", status, &p.output)
	}
	if after := filesIn(t, folder); !maps.Equal(after, before) {
		t.Errorf("it left %v", after)
	}
}
