package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"strings"
	"sync"
)

// renaming is held for reading while files take their places.
var renaming sync.RWMutex

// rename is os.Rename. Tests look at the folder between its calls, and make it fail.
var rename = os.Rename

// commit puts all the files in place, or none.
func commit(files []*File) error {
	defer func() {
		for _, f := range files {
			f.Discard()
		}
	}()
	for _, f := range files { // the slow part comes before any file has a name that a kill would leave
		if err := f.sync(); err != nil {
			return err
		}
	}
	for _, f := range files {
		if err := f.finish(); err != nil {
			return err
		}
	}
	renaming.RLock()
	defer renaming.RUnlock()
	var swaps []*swap
	for _, f := range files {
		if f.fault != nil { // DiscardAll came first
			return f.fault
		}
		if !f.direct {
			swaps = append(swaps, &swap{File: f})
		}
	}
	if len(swaps) == 1 {
		return swaps[0].describe(rename(swaps[0].hidden, swaps[0].target))
	}
	return swapAll(swaps)
}

// A swap is the replacing of one file of a set, which can be undone.
type swap struct {
	*File
	isNew   bool   // there was no earlier file
	earlier string // a second name of the earlier file; empty if it could not be given one
	changed bool
}

func swapAll(swaps []*swap) (err error) {
	defer func() {
		for _, s := range swaps {
			if err != nil && s.changed && !s.undo() {
				continue // its second name is all that is left of the earlier file
			}
			if s.earlier != "" {
				os.Remove(s.earlier)
			}
		}
	}()
	// A second name also keeps each rename quick, as the earlier file's blocks are not freed yet.
	for i, s := range swaps {
		name := strings.TrimSuffix(s.hidden, hiddenSuffix) + ".earlier"
		keep, vouches := os.Link, i == len(swaps)-1
		if info, err := os.Lstat(s.target); vouches && err == nil && !info.IsDir() {
			keep = rename // it leaves before the first change, and its successor comes after the last
		}
		if err := keep(s.target, name); err == nil {
			s.earlier, s.changed = name, vouches
		} else {
			s.isNew = errors.Is(err, fs.ErrNotExist)
		}
	}
	for _, s := range swaps {
		if err := rename(s.hidden, s.target); err != nil {
			return s.describe(err)
		}
		s.changed = true
	}
	return nil
}

func (s *swap) undo() (done bool) {
	if s.isNew {
		return os.Remove(s.target) == nil
	}
	return s.earlier != "" && os.Rename(s.earlier, s.target) == nil
}
