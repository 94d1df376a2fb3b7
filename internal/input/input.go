// Package input reads users' files into memory, gzipped or not, within limits.
package input

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
)

// maxBytes is the size of the largest file that is read whole, unpacked.
const maxBytes int64 = 4 << 30

// Budget returns how many bytes may come out of compressed data of the given size.
// Real signals shrink by a factor of 2 to 20.
func Budget(packed int64) int64 { return min(32<<20+100*packed, maxBytes) }

// ErrUnpacksTooFar reports data that goes past its Budget.
var ErrUnpacksTooFar = errors.New("it unpacks to more than 100 times its size, or to more than 4 GB\n" +
	"if the file is sound, unpack it or save it without compression")

// Open is os.Open, with errors that are worded for users.
func Open(path string) (*os.File, fs.FileInfo, error) {
	info, err := os.Stat(path)
	var file *os.File
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil, fmt.Errorf("%s: %w", path, fs.ErrNotExist)
	case err == nil && info.IsDir():
		return nil, nil, fmt.Errorf("%s: this is a folder\ngive the name of a file", path)
	case err == nil:
		file, err = os.Open(path)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	return file, info, nil
}

// Read returns a file's content, unpacked if it is gzipped. Errors start with the path.
func Read(path string) ([]byte, error) {
	file, info, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if err := checkRoom(path, info.Size()); err != nil {
		return nil, err
	}
	limit := maxBytes
	if !info.Mode().IsRegular() {
		limit = 1 << 30 // a pipe or a device may never end
	}
	tooLarge := fmt.Errorf("the file is past the limit of %d GB\nsplit it into parts", limit>>30)
	data, err := []byte(nil), tooLarge
	if info.Size() <= limit {
		data, err = ReadAll(file, info.Size(), limit, tooLarge)
	}
	if err == nil {
		data, err = unpack(data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return data, nil
}

// checkRoom refuses a file that is too large for the memory allowed. What is decoded from a file is no smaller
// than the file, and the runtime cannot recover from too little memory.
func checkRoom(path string, size int64) error {
	if space := addressSpace(); size > space/2 {
		return fmt.Errorf("%s: the file has %d MB, too much to read in the %d MB of memory that are allowed\n"+
			"split it into parts, or raise the limit", path, size>>20, space>>20)
	}
	return nil
}

// Stream gives what Read gives, and its size, but leaves an ordinary file that is not gzipped on its disk.
func Stream(path string) (io.ReadCloser, int64, error) {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		file, _, err := Open(path)
		if err != nil {
			return nil, 0, err
		}
		if !IsGzipped(file) && checkRoom(path, info.Size()) == nil {
			return file, info.Size(), nil
		}
		file.Close()
	}
	data, err := Read(path)
	return io.NopCloser(bytes.NewReader(data)), int64(len(data)), err
}

// ReadAll reads a source of about the expected size, and returns tooLarge once it passes limit.
func ReadAll(source io.Reader, expected, limit int64, tooLarge error) ([]byte, error) {
	data := bytes.NewBuffer(make([]byte, 0, min(expected, limit)+bytes.MinRead))
	if n, err := data.ReadFrom(io.LimitReader(source, limit+1)); err != nil {
		return nil, err
	} else if n > limit {
		return nil, tooLarge
	}
	return data.Bytes(), nil
}

// gzipped reports whether data starts as a gzip file does.
func gzipped(data []byte) bool { return bytes.HasPrefix(data, []byte{0x1f, 0x8b, 0x08}) }

// IsGzipped reports whether a file starts as a gzip file does.
func IsGzipped(file io.ReaderAt) bool {
	head := make([]byte, 3)
	n, _ := file.ReadAt(head, 0)
	return gzipped(head[:n])
}

// unpack returns the content of gzipped data, and any other data as it is.
func unpack(data []byte) ([]byte, error) {
	if !gzipped(data) {
		return data, nil
	}
	data, err := gunzip(data)
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("the gzip file is truncated\ncopy it again")
	case err != nil && err != ErrUnpacksTooFar:
		return nil, fmt.Errorf("the gzip file is damaged (%w)\ncopy it again", err)
	}
	return data, err
}

// gunzip allocates no more than a modest claim of the file's, until it has measured what is really there.
func gunzip(packed []byte) ([]byte, error) {
	unpacker, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	// The last four bytes give the size, unless the file is damaged, has several parts, or holds 4 GB.
	budget, size := Budget(int64(len(packed))), int64(binary.LittleEndian.Uint32(packed[len(packed)-4:]))
	if size <= min(budget, 20*int64(len(packed))) {
		if data, err := ReadAll(unpacker, size, size, ErrUnpacksTooFar); err != ErrUnpacksTooFar {
			return data, err
		}
		unpacker.Reset(bytes.NewReader(packed))
	}
	size, err = io.Copy(io.Discard, io.LimitReader(unpacker, budget+1))
	if err != nil {
		return nil, err
	} else if size > budget {
		return nil, ErrUnpacksTooFar
	}
	unpacker.Reset(bytes.NewReader(packed))
	return ReadAll(unpacker, size, size, ErrUnpacksTooFar)
}

// Head returns up to n bytes from the start of an ordinary file, unpacked, or nil if it cannot.
func Head(path string, n int) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil // what is taken from a pipe would be lost to its reader
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	var source io.Reader = io.NewSectionReader(file, 0, int64(n))
	if unpacker, err := gzip.NewReader(file); err == nil {
		source = unpacker
	}
	head := make([]byte, n)
	n, _ = io.ReadFull(source, head)
	return head[:n]
}

// Preview returns the first megabyte of a file that is large enough to be looked at before it is loaded, unpacked,
// and the file's size as stored.
func Preview(path string) (head []byte, size int64, isLarge bool) {
	const large, headBytes = 16 << 20, 1 << 20
	info, err := os.Stat(path)
	if err != nil || info.Size() < large {
		return nil, 0, false
	}
	head = Head(path, headBytes)
	return head, info.Size(), len(head) > 0
}

// Middle returns some bytes from the middle of a file, or nil if it is gzipped or cannot be read.
func Middle(path string) []byte {
	file, info, err := Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	if IsGzipped(file) {
		return nil
	}
	middle := make([]byte, 4096)
	n, _ := file.ReadAt(middle, info.Size()/2&^3) // on the edge of a character, in any encoding
	return middle[:n]
}

// Extension returns a path's extension in lower case and without the dot, looking past .gz.
func Extension(path string) string {
	return strings.TrimPrefix(filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")), ".")
}
