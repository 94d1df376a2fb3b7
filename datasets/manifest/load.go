package manifest

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"sync"

	"github.com/scanemg/scanemg/datasets/recordings"
)

// add appends an entry, or one for each of its trials.
func (m *Manifest) add(entry Entry) error {
	if entry.Trial != allTrials {
		m.Entries = append(m.Entries, entry)
		m.sources.expect(entry)
		return nil
	}
	source, err := m.sources.open(entry, true)
	if err != nil {
		return err
	}
	trials, err := source.Trials(entry.Channels)
	for entry.Trial = 1; entry.Trial <= trials && len(m.Entries) <= maxEntries; entry.Trial++ {
		entry.Fields = maps.Clone(entry.Fields)
		entry.Fields["trial"] = strconv.Itoa(entry.Trial)
		m.Entries = append(m.Entries, entry)
		m.sources.expect(entry)
	}
	return err
}

// Load returns the recording of entry i, whose samples are the caller's own.
// A file that serves many entries is decoded once.
func (m *Manifest) Load(i int) (*recordings.File, error) {
	file, err := m.load(m.Entries[i])
	if err != nil {
		return nil, fmt.Errorf("%s: line %d: %w", m.Path, m.Entries[i].Line, err)
	}
	return file, nil
}

func (m *Manifest) load(entry Entry) (*recordings.File, error) {
	shared := m.sources.shared(entry)
	source, err := m.sources.open(entry, shared)
	if err != nil {
		return nil, err
	}
	file, err := source.Select(entry.Options)
	if err != nil || !shared && entry.Start == 0 && entry.End == 0 && len(entry.Channels) < 2 {
		return file, err // nothing else refers to these samples
	}
	part, err := recordings.Excerpt(&file.Recording, entry.Start, entry.End)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", entry.Path, err)
	}
	file.Recording = *part
	return file, nil
}

// cachedSamples is how many decoded samples are kept, apart from the latest file: 256 MB of them.
const cachedSamples = 32 << 20

type sourceKey struct{ path, format, encoding string }

func keyOf(entry Entry) sourceKey { return sourceKey{entry.Path, entry.Format, entry.Encoding} }

// A cache keeps the files that were used last, of those that serve more than one entry.
type cache struct {
	mu      sync.Mutex
	entries map[string]int // by path, as a caller may yet fill in the format
	recent  []*cached      // the latest last
}

type cached struct {
	key  sourceKey
	open func() (*recordings.Source, error)
	size int
}

func (c *cache) expect(entry Entry) {
	if c.entries == nil {
		c.entries = map[string]int{}
	}
	c.entries[entry.Path]++
}

func (c *cache) shared(entry Entry) bool {
	key := keyOf(entry)
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.entries[entry.Path] > 1 || slices.ContainsFunc(c.recent,
		func(item *cached) bool { return item.key == key })
}

func (c *cache) open(entry Entry, keep bool) (*recordings.Source, error) {
	open := func() (*recordings.Source, error) { return recordings.OpenWith(entry.Path, entry.Options) }
	if !keep {
		return open()
	}
	item := &cached{key: keyOf(entry), open: sync.OnceValues(open)}
	c.mu.Lock()
	if i := slices.IndexFunc(c.recent, func(other *cached) bool { return other.key == item.key }); i >= 0 {
		item = c.recent[i]
		c.recent = slices.Delete(c.recent, i, i+1)
	}
	c.recent = append(c.recent, item)
	c.mu.Unlock()

	source, err := item.open()
	if err != nil {
		return nil, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	item.size = source.Size()
	total := 0
	for i := len(c.recent) - 2; i >= 0; i-- {
		total += c.recent[i].size
		if total > cachedSamples {
			c.recent = slices.Delete(c.recent, 0, i+1)
			break
		}
	}
	return source, nil
}
