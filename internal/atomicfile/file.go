// Package atomicfile writes outputs that appear whole or not at all.
package atomicfile

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
)

// A File is an output under construction. Nothing shows at its path until Commit.
// It does not buffer writes.
type File struct {
	path      string // as the user gave it
	target    string // path, with a symbolic link followed
	file      *os.File
	anonymous bool // has no name yet, so that even a kill leaves nothing
	direct    bool // a device or a pipe, which cannot be replaced

	mu     sync.Mutex
	hidden string // where it waits beside the target; empty once committed or discarded
	closed bool
	fault  error // why it can no longer be committed
}

const hiddenPrefix, hiddenSuffix = ".scanemg-", ".partial"

// pending holds each *File that is neither committed nor discarded.
var pending sync.Map

// Create starts an output, and so finds out whether it can be written.
// Defer Discard, and call Commit once all is written.
func Create(path string) (*File, error) {
	f := &File{path: path, target: path}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		f.target = resolved
	}
	old, err := os.Stat(path)
	switch {
	case path == "":
		return nil, errors.New("the output's name is empty")
	case err == nil && old.IsDir():
		return nil, fmt.Errorf("cannot write %s: it is a folder\ngive the name of a file", path)
	case err == nil && !old.Mode().IsRegular():
		f.direct = true
		f.file, err = os.OpenFile(path, os.O_WRONLY, 0)
	case err == nil || errors.Is(err, fs.ErrNotExist):
		err = f.open()
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("cannot write %s: there is no folder %s\ncreate it first", path, filepath.Dir(path))
	}
	if err != nil {
		return nil, f.describe(err)
	}
	if old != nil && !f.direct {
		_ = f.file.Chmod(old.Mode().Perm()) // not every file system has modes
	}
	pending.Store(f, nil)
	return f, nil
}

func (f *File) open() (err error) {
	folder := filepath.Dir(f.target)
	f.hidden = filepath.Join(folder, hiddenPrefix+rand.Text()[:12]+hiddenSuffix)
	f.file, f.anonymous = openAnonymous(folder)
	if !f.anonymous {
		f.file, err = os.OpenFile(f.hidden, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	}
	return err
}

// describe puts the user's path in place of the temporary one.
func (f *File) describe(err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return fmt.Errorf("cannot write %s: %w\n"+
			"free some room, or write elsewhere; an earlier file stays until the new one is whole", f.path, err)
	}
	return fmt.Errorf("cannot write %s: %w", f.path, err)
}

// Path returns the path given to Create.
func (f *File) Path() string { return f.path }

// Write implements io.Writer.
func (f *File) Write(p []byte) (int, error) {
	n, err := f.file.Write(p)
	err = f.describe(err)
	if err != nil {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.fault = cmp.Or(f.fault, err) // so that a caller who overlooks it cannot commit
	}
	return n, err
}

// Seek implements io.Seeker.
func (f *File) Seek(offset int64, whence int) (int64, error) { return f.file.Seek(offset, whence) }

// ReadAt reads back what has been written so far.
func (f *File) ReadAt(p []byte, offset int64) (int, error) { return f.file.ReadAt(p, offset) }

// Fill passes a buffered writer to write, and flushes it.
func (f *File) Fill(write func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(f, 1<<16)
	if err := write(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

// sync puts the content on disk. A full disk may show only now.
func (f *File) sync() error {
	f.mu.Lock()
	skip, fault := f.closed || f.direct, f.fault
	f.mu.Unlock() // it can take seconds, and Discard must not wait for it
	if skip || fault != nil {
		return fault
	}
	return f.describe(f.file.Sync())
}

// finish closes a synced file under its hidden name, so that only the rename is left.
func (f *File) finish() (err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed {
		return f.fault
	}
	if f.anonymous {
		err = link(f.file, f.hidden)
	}
	f.closed, f.fault = true, f.describe(cmp.Or(err, f.file.Close()))
	return f.fault
}

// Commit makes the file appear at its path, in place of any earlier one.
func (f *File) Commit() error { return commit([]*File{f}) }

// Discard drops the file, unless it has been committed.
func (f *File) Discard() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.closed {
		f.file.Close()
		f.closed = true
	}
	f.fault = cmp.Or(f.fault, f.describe(fs.ErrClosed))
	if f.hidden != "" {
		os.Remove(f.hidden)
		f.hidden = ""
	}
	pending.Delete(f)
}

// DiscardAll drops every unfinished output of the process, before a forced exit.
// It waits for renames that have begun, so that a set is not left half replaced.
func DiscardAll() {
	renaming.Lock()
	defer renaming.Unlock()
	for f := range pending.Range {
		f.(*File).Discard()
	}
}

// RemoveLeftovers deletes the unfinished files that killed processes have left in a folder.
// The caller must know that nothing is writing there.
func RemoveLeftovers(folder string) {
	entries, _ := os.ReadDir(folder) // they only take room
	for _, entry := range entries {
		if name := entry.Name(); strings.HasPrefix(name, hiddenPrefix) && strings.HasSuffix(name, hiddenSuffix) {
			os.Remove(filepath.Join(folder, name))
		}
	}
}

// Write makes one whole file from what write gives to a buffered writer.
func Write(path string, write func(io.Writer) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	if err := f.Fill(write); err != nil {
		return err
	}
	return f.Commit()
}
