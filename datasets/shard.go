package datasets

import "fmt"

// maxShards is far above any cluster's limit on a job array.
const maxShards = 1_000_000

// A Shard says which part of a larger table a file holds. The job's items (units, or
// the entries of a manifest) are cut into Count runs whose lengths differ by one at most.
type Shard struct {
	Index int `json:"index"` // from 0
	Count int `json:"count"`
	Items int `json:"items"` // in the whole job
	// Source is a digest of the job's input files. It is empty for a job that reads none.
	Source string `json:"source,omitempty"`
}

// Range returns the shard's items: those from first up to end, counted from 0.
func (s Shard) Range() (first, end int) {
	start := func(index int) int { return index*(s.Items/s.Count) + min(index, s.Items%s.Count) }
	return start(s.Index), start(s.Index + 1)
}

// String returns the shard as I/N.
func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Validate reports a shard that cannot exist, or that would be empty.
func (s Shard) Validate() error {
	switch {
	case s.Count < 1 || s.Count > maxShards:
		return fmt.Errorf("a job has 1 to %d shards, not %d", maxShards, s.Count)
	case s.Index < 0 || s.Index >= s.Count:
		return fmt.Errorf("there is no shard %v\nshards are numbered from 0, so the last is %d/%d",
			s, s.Count-1, s.Count)
	case s.Items < s.Count:
		return fmt.Errorf("%d shards are more than the job's %d units or recordings\ngive fewer shards",
			s.Count, s.Items)
	}
	return nil
}
