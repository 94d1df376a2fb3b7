package classify

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/advice"
)

const (
	journalSuffix = ".resume"
	journalMark   = "scanemg extract journal 1\n"
)

// A journal keeps the rows of each finished recording beside a table that is being extracted, so
// that a later run need not work them out again. It is safe for concurrent use. A nil journal keeps nothing.
//
// Rows are filed under a digest of the samples and of all else that shapes them. A changed
// recording, recipe or seed is thus worked out anew, and an edited manifest loses nothing.
type journal struct {
	settings []byte

	mutex   sync.Mutex
	file    *os.File
	earlier map[digest]journalPlace // the records of earlier runs
	added   int
	reused  int
}

type digest = [sha256.Size]byte

// A journalHead begins a record. Its body holds the windows' starts, and then their rows.
type journalHead struct {
	Digest            digest
	Windows, Features uint32
	Checksum          uint32 // of the body
}

func (h journalHead) bodyBytes() int64 {
	return int64(min(float64(h.Windows)*(8+4*float64(h.Features)), 1<<60))
}

type journalPlace struct {
	journalHead
	offset int64 // of the body
}

// openJournal opens the journal of a table, or starts one. A table that goes to a pipe or a device has none.
func openJournal(table string, o origin) (*journal, error) {
	if old, err := os.Stat(table); err == nil && !old.Mode().IsRegular() {
		return nil, nil
	}
	version := "" // another release may work out a feature in another way
	if build, ok := debug.ReadBuildInfo(); ok {
		version = build.Main.Version
	}
	settings, err := json.Marshal(struct {
		Version    string
		Extraction Extraction
		Rate       float64
		Unit       string
		Seed       uint64
	}{version, o.Recipe.Extraction, o.Signal.Rate, o.Signal.Unit, o.Seed})
	if err != nil {
		return nil, err
	}
	file, err := os.OpenFile(table+journalSuffix, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	j := &journal{settings: settings, file: file, earlier: map[digest]journalPlace{}}
	if err := j.index(); err != nil {
		file.Close()
		return nil, err
	}
	return j, nil
}

// index finds the whole records, and drops the part of one that a kill may have left at the end.
func (j *journal) index() error {
	size, err := j.file.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	mark := make([]byte, min(size, int64(len(journalMark))))
	if _, err := j.file.ReadAt(mark, 0); err != nil {
		return err
	}
	if string(mark) != journalMark[:len(mark)] {
		return advice.MoveJournal.Errorf("%s is in the way: extract keeps its progress under that name", j.file.Name())
	}
	if _, err := j.file.WriteAt([]byte(journalMark), 0); err != nil {
		return err
	}
	end := int64(len(journalMark))
	for {
		var head journalHead
		body := end + int64(binary.Size(head))
		err := binary.Read(io.NewSectionReader(j.file, end, body-end), binary.LittleEndian, &head)
		if err != nil || head.Windows == 0 || head.Features == 0 || body+head.bodyBytes() > size {
			break
		}
		j.earlier[head.Digest], end = journalPlace{head, body}, body+head.bodyBytes()
	}
	if err := j.file.Truncate(end); err != nil {
		return err
	}
	_, err = j.file.Seek(end, io.SeekStart)
	return err
}

// extract returns what x.extract would, from the journal if it is there.
func (j *journal) extract(ctx context.Context, x *extractor, channels []electrode.Channel) (windowed, error) {
	if j == nil {
		return x.extract(ctx, channels)
	}
	key := j.digest(channels)
	if w, found := j.find(key, len(x.features.Columns())); found {
		return w, nil
	}
	w, err := x.extract(ctx, channels)
	if err != nil {
		return w, err
	}
	return w, j.add(key, w)
}

func (j *journal) digest(channels []electrode.Channel) digest {
	hash := sha256.New()
	hash.Write(j.settings)
	var block []byte
	for _, c := range channels {
		fmt.Fprintf(hash, "%q %v %d\n", c.Unit, c.Rate, len(c.Samples))
		for samples := range slices.Chunk(c.Samples, 4096) {
			block = block[:0]
			for _, sample := range samples {
				block = binary.LittleEndian.AppendUint64(block, math.Float64bits(sample))
			}
			hash.Write(block)
		}
	}
	return digest(hash.Sum(nil))
}

// find takes a damaged record for a missing one.
func (j *journal) find(key digest, features int) (w windowed, found bool) {
	place, found := j.earlier[key]
	if !found || int(place.Features) != features {
		return w, false
	}
	body := make([]byte, place.bodyBytes())
	if _, err := j.file.ReadAt(body, place.offset); err != nil || crc32.ChecksumIEEE(body) != place.Checksum {
		return w, false
	}
	w.starts = make([]float64, place.Windows)
	values, reader := make([]float32, len(w.starts)*features), bytes.NewReader(body)
	unread := errors.Join(
		binary.Read(reader, binary.LittleEndian, w.starts),
		binary.Read(reader, binary.LittleEndian, values),
	)
	if unread != nil {
		return w, false
	}
	w.rows = slices.Collect(slices.Chunk(values, features))
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.reused++
	return w, true
}

func (j *journal) add(key digest, w windowed) error {
	// Numbers of a fixed size always encode.
	body, _ := binary.Append(nil, binary.LittleEndian, w.starts)
	body, _ = binary.Append(body, binary.LittleEndian, slices.Concat(w.rows...))
	record, _ := binary.Append(nil, binary.LittleEndian, journalHead{
		key, uint32(len(w.rows)), uint32(len(w.rows[0])), crc32.ChecksumIEEE(body),
	})

	j.mutex.Lock()
	defer j.mutex.Unlock()
	if _, err := j.file.Write(append(record, body...)); err != nil {
		return err
	}
	j.added++
	return nil
}

// resumed returns how many recordings were found in the journal.
func (j *journal) resumed() int {
	if j == nil {
		return 0
	}
	return j.reused
}

// close removes the journal if the table is finished or there is nothing to resume, and reports whether it stays.
func (j *journal) close(finished bool) (kept bool) {
	if j == nil {
		return false
	}
	j.file.Close() // what fails to reach the disk is only worked out again
	if finished || len(j.earlier)+j.added == 0 {
		os.Remove(j.file.Name())
		return false
	}
	return true
}
