package modelfile

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
)

// maxLength is the largest file, in bytes: a thousand times the default estimator.
const maxLength = 1 << 30

// Recognise reports whether the first bytes of a file are those of a model.
func Recognise(start []byte) bool { return bytes.HasPrefix(start, []byte(magic)) }

// Open reads the model at path. Its errors name the path.
func Open(path string) (*File, error) {
	source, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	if info, err := source.Stat(); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder\ngive the model file, whose name usually ends in .model", path)
	}
	f, err := Read(source)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// Read reads a whole model, and checks that it is intact.
func Read(r io.Reader) (*File, error) {
	// The buffer grows with what is really there, whatever length the file claims.
	var buffer bytes.Buffer
	if _, err := buffer.ReadFrom(io.LimitReader(r, int64(prefixLength))); err != nil {
		return nil, err
	}
	prefix := buffer.Bytes()
	switch {
	case len(prefix) == 0:
		return nil, errors.New("the file is empty, and so not a model")
	case !Recognise(prefix) && !bytes.HasPrefix([]byte(magic), prefix):
		return nil, errors.New("the file is not a scanemg model\ngive one that 'scanemg run' or 'scanemg train' wrote")
	case len(prefix) < prefixLength:
		return nil, fmt.Errorf("the model is truncated: it has only %d bytes\ncopy it again", len(prefix))
	}
	if version := binary.LittleEndian.Uint16(prefix[len(magic):]); version > containerVersion {
		return nil, newerError(int(version), containerVersion)
	}
	length := binary.LittleEndian.Uint64(prefix[len(magic)+2:])
	indexLength := uint64(binary.LittleEndian.Uint32(prefix[len(magic)+10:]))
	if length > maxLength || length < uint64(prefixLength+checksumLength)+indexLength {
		return nil, Damaged("it claims a length of %d bytes", length)
	}

	if _, err := buffer.ReadFrom(io.LimitReader(r, int64(length)+1-int64(prefixLength))); err != nil {
		return nil, err
	}
	content := buffer.Bytes()
	if len(content) < int(length) {
		return nil, fmt.Errorf("the model is truncated: it has %d of its %d bytes\ncopy it again", len(content), length)
	}
	if len(content) > int(length) {
		return nil, Damaged("it goes on past its %d bytes", length)
	}
	content, checksum := content[:length-checksumLength], content[length-checksumLength:]
	if crc32.ChecksumIEEE(content) != binary.LittleEndian.Uint32(checksum) {
		return nil, Damaged("its checksum does not match")
	}
	body := content[prefixLength:]
	return parse(body[:indexLength], body[indexLength:])
}

func parse(encodedIndex, arrays []byte) (*File, error) {
	var contents index
	if err := json.Unmarshal(encodedIndex, &contents); err != nil {
		return nil, Damaged("%v", err)
	}
	f := contents.File
	for _, a := range contents.Arrays {
		size, known := elementSize[a.Type]
		if !known || a.Length < 0 || a.Length > len(arrays)/size {
			return nil, Damaged("the array %q does not fit", a.Name)
		}
		a.content, arrays = arrays[:a.Length*size], arrays[a.Length*size:]
		f.arrays = append(f.arrays, a)
	}
	return &f, nil
}
