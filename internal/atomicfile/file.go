// Package atomicfile writes outputs that appear whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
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
}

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
	f.hidden = filepath.Join(folder, ".scanemg-"+rand.Text()[:12]+".partial")
	if f.file, f.anonymous = openAnonymous(folder); !f.anonymous {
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
	return fmt.Errorf("cannot write %s: %w", f.path, err)
}

// Path returns the path given to Create.
func (f *File) Path() string { return f.path }

// Write implements io.Writer.
func (f *File) Write(p []byte) (int, error) {
	n, err := f.file.Write(p)
	return n, f.describe(err)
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

// finish puts the content on disk under its hidden name. After it only the
// rename is left, which needs no space.
func (f *File) finish() (err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed {
		return nil
	}
	if !f.direct {
		err = f.file.Sync()
	}
	if err == nil && f.anonymous {
		err = link(f.file, f.hidden)
	}
	if closeErr := f.file.Close(); err == nil {
		err = closeErr
	}
	f.closed = true
	return f.describe(err)
}

// Commit makes the file appear at its path, in place of any earlier one.
func (f *File) Commit() error {
	defer f.Discard()
	if err := f.finish(); err != nil || f.direct {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.describe(os.Rename(f.hidden, f.target))
}

// Discard drops the file, unless it has been committed.
func (f *File) Discard() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.closed {
		f.file.Close()
		f.closed = true
	}
	if f.hidden != "" {
		os.Remove(f.hidden)
		f.hidden = ""
	}
	pending.Delete(f)
}

// DiscardAll drops every unfinished output of the process, before a forced exit.
func DiscardAll() {
	for f := range pending.Range {
		f.(*File).Discard()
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

// Check reports, before long work starts, an output that cannot be written or
// that would replace one of the inputs, or of the other outputs listed with them.
func Check(output string, inputs ...string) error {
	if _, err := os.Stat(output); err != nil && slices.ContainsFunc(inputs, func(other string) bool { return samePlace(output, other) }) {
		return fmt.Errorf("%s is named for two different files\ngive each its own name", output)
	}
	if old, err := os.Stat(output); err == nil && !old.IsDir() {
		if !old.Mode().IsRegular() {
			return nil // opening and closing a pipe would end its reader
		}
		for _, input := range inputs {
			if source, err := os.Stat(input); err == nil && os.SameFile(old, source) {
				return fmt.Errorf("the output %s would replace the input %s\nchoose another name", output, input)
			}
		}
	}
	f, err := Create(output)
	if err == nil {
		f.Discard()
	}
	return err
}

// samePlace reports whether two paths, which need not exist, name one entry of one folder.
func samePlace(a, b string) bool {
	if b == "" || filepath.Base(a) != filepath.Base(b) {
		return false
	}
	first, err := os.Stat(filepath.Dir(a))
	if err != nil {
		return false
	}
	second, err := os.Stat(filepath.Dir(b))
	return err == nil && os.SameFile(first, second)
}
