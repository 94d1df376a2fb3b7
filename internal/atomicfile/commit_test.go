package atomicfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

// replacement returns a folder with two earlier files, and a set that will replace them and add a third.
func replacement(t *testing.T) (folder string, set *Set, earlier map[string]string) {
	folder, set, earlier = t.TempDir(), new(Set), map[string]string{"data": "old", "manifest": "old"}
	for name, content := range earlier {
		if err := Write(filepath.Join(folder, name), text(content)); err != nil {
			t.Fatal(err)
		}
	}
	for _, name := range []string{"data", "extra", "manifest"} {
		if err := set.Write(filepath.Join(folder, name), text("new")); err != nil {
			t.Fatal(err)
		}
	}
	t.Cleanup(func() { rename = os.Rename })
	return folder, set, earlier
}

func TestAFailedRenamePutsTheEarlierFilesBack(t *testing.T) {
	for _, failing := range []string{"data", "extra", "manifest"} {
		folder, set, earlier := replacement(t)
		rename = func(from, to string) error {
			if filepath.Base(to) == failing {
				return &os.LinkError{Op: "rename", Err: syscall.ENOSPC}
			}
			return os.Rename(from, to)
		}
		if err := set.Commit(); !errors.Is(err, syscall.ENOSPC) {
			t.Errorf("%s: got %v", failing, err)
		}
		rename = os.Rename
		wantFiles(t, folder, earlier)
	}
}

// What a folder holds after each rename is what a kill at that moment would leave.
func TestTheLastFileNeverVouchesForAMixture(t *testing.T) {
	folder, set, _ := replacement(t)
	var states []string
	rename = func(from, to string) error {
		err := os.Rename(from, to)
		data, _ := os.ReadFile(filepath.Join(folder, "data"))
		manifest, _ := os.ReadFile(filepath.Join(folder, "manifest"))
		states = append(states, fmt.Sprintf("%s/%s", data, manifest))
		return err
	}
	if err := set.Commit(); err != nil {
		t.Fatal(err)
	}
	if got, want := fmt.Sprint(states), "[old/ new/ new/ new/new]"; got != want {
		t.Errorf("data/manifest went through %s, want %s", got, want)
	}
	wantFiles(t, folder, map[string]string{"data": "new", "extra": "new", "manifest": "new"})
}

func TestAForcedExitWaitsForTheRenames(t *testing.T) {
	folder, set, _ := replacement(t)
	discarded := make(chan bool, 4)
	rename = func(from, to string) error {
		go func() { DiscardAll(); discarded <- true }()
		return os.Rename(from, to)
	}
	if err := set.Commit(); err != nil {
		t.Fatal(err)
	}
	for range cap(discarded) {
		<-discarded
	}
	wantFiles(t, folder, map[string]string{"data": "new", "extra": "new", "manifest": "new"})
}

func TestNothingIsCommittedAfterAForcedExit(t *testing.T) {
	folder, set, earlier := replacement(t)
	DiscardAll()
	if err := set.Commit(); err == nil {
		t.Error("a discarded set was committed")
	}
	wantFiles(t, folder, earlier)
}

func TestAnOverlookedWriteErrorStopsTheCommit(t *testing.T) {
	folder := t.TempDir()
	f, err := Create(filepath.Join(folder, "a"))
	if err != nil {
		t.Fatal(err)
	}
	writable := f.file
	f.file, err = os.Open(os.DevNull)
	if err != nil { // read-only, so that one write fails
		t.Fatal(err)
	}
	f.Write([]byte("lost"))
	f.file.Close()
	f.file = writable
	if err := f.Commit(); err == nil {
		t.Error("a file that lost bytes was committed")
	}
	wantFiles(t, folder, nil)
}

func TestASetHoldsMoreFilesThanStayOpen(t *testing.T) {
	folder, want := t.TempDir(), map[string]string{}
	var set Set
	for i := range maxOpen + 3 {
		name := fmt.Sprint(i)
		want[name] = name
		if err := set.Write(filepath.Join(folder, name), text(name)); err != nil {
			t.Fatal(err)
		}
	}
	if err := set.Commit(); err != nil {
		t.Fatal(err)
	}
	wantFiles(t, folder, want)
}

func TestRemoveLeftoversSparesOtherFiles(t *testing.T) {
	folder, kept := t.TempDir(), map[string]string{"a.partial": "", ".scanemg-A.earlier": ""}
	for _, name := range []string{"a.partial", ".scanemg-A.earlier", ".scanemg-A.partial"} {
		if err := os.WriteFile(filepath.Join(folder, name), nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	RemoveLeftovers(folder)
	wantFiles(t, folder, kept)
}
