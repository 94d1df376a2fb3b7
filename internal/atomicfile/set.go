package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
)

// A Set is a group of outputs that belong together: none appears until all are
// safely on disk. The zero value is ready, and safe for concurrent use.
// Defer Discard, and call Commit at the end.
type Set struct {
	mu      sync.Mutex
	files   []*File
	folders []string // those that Folder made, outermost first
}

// Folder makes a folder and its parents, and checks that it takes files.
// Discard removes the folders that were made.
func (s *Set) Folder(path string) error {
	var missing []string
	for p := filepath.Clean(path); p != filepath.Dir(p); p = filepath.Dir(p) {
		if _, err := os.Stat(p); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		missing = slices.Insert(missing, 0, p)
	}
	s.mu.Lock()
	s.folders = append(s.folders, missing...)
	s.mu.Unlock()

	err := os.MkdirAll(path, 0o777)
	if err == nil {
		err = Check(filepath.Join(path, ".scanemg-probe"))
	}
	if cause := errors.Unwrap(err); cause != nil {
		return fmt.Errorf("cannot write to the folder %s: %w", path, cause)
	}
	return err
}

// Create adds a file that stays open until Commit.
func (s *Set) Create(path string) (*File, error) {
	f, err := Create(path)
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.files = append(s.files, f)
	return f, nil
}

// maxOpen is how many of a set's files stay open, well within any limit on descriptors.
const maxOpen = 128

// Write adds a whole file. The first ones stay open and without a name, so that
// a kill leaves nothing of them; the rest are closed, so that a set can hold thousands.
func (s *Set) Write(path string, write func(io.Writer) error) error {
	f, err := s.Create(path)
	if err != nil {
		return err
	}
	if err := f.Fill(write); err != nil {
		return err
	}
	s.mu.Lock()
	few := len(s.files) <= maxOpen
	s.mu.Unlock()
	if err := f.sync(); err != nil || few && f.anonymous {
		return err
	}
	return f.finish()
}

// Commit makes the files appear, in the order in which they were added, or else leaves the
// earlier ones as they were. Add last the file that vouches for the others, such as a manifest:
// a kill amid the renames leaves old files beside new ones, but never with that one among them.
func (s *Set) Commit() error {
	defer s.Discard()
	if err := commit(s.files); err != nil {
		return err
	}
	s.folders = nil
	return nil
}

// Discard drops whatever has not been committed.
func (s *Set) Discard() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, f := range s.files {
		f.Discard()
	}
	for _, folder := range slices.Backward(s.folders) {
		os.Remove(folder) // fails, as it should, if someone else has put a file there
	}
	s.files, s.folders = nil, nil
}
