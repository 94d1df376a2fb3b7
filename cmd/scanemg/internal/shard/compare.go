package shard

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets"
)

// identity is the same for all shards of one job, and for no others.
func identity(schema datasets.Schema) string {
	text, _ := json.Marshal(At(schema, 0)) // a reader has validated the settings; this compacts them
	return string(text)
}

// difference says in what a shard differs from those of a job, or returns "" if it is one of them.
func difference(got, want datasets.Schema) string {
	if identity(got) == identity(want) {
		return ""
	}
	var found []string
	differ := func(name, got, want string) {
		if got != want {
			found = append(found,
				fmt.Sprintf("%s is %.60s, not %.60s", name, cmp.Or(got, "unset"), cmp.Or(want, "unset")))
		}
	}
	differ("the kind of table", got.Kind, want.Kind)
	if found != nil {
		return found[0]
	}
	differ("the number of shards", fmt.Sprint(got.Shard.Count), fmt.Sprint(want.Shard.Count))
	items := "units"
	if want.Shard.Source != "" {
		items = "recordings"
	}
	differ("the number of "+items, fmt.Sprint(got.Shard.Items), fmt.Sprint(want.Shard.Items))
	differ("the seed", fmt.Sprint(got.Seed), fmt.Sprint(want.Seed))
	own, common := map[string]string{}, map[string]string{}
	flatten(own, "", got.Settings)
	flatten(common, "", want.Settings)
	all := maps.Clone(own)
	maps.Copy(all, common)
	for _, key := range slices.Sorted(maps.Keys(all)) {
		if key != "seed" {
			differ(key, own[key], common[key])
		}
	}
	if got.Shard.Source != want.Shard.Source {
		found = append(found, "the manifest or its recordings differ")
	}

	const most = 4
	switch {
	case len(found) == 0:
		return "its columns differ, so another version of scanemg may have made it"
	case len(found) > most:
		found = append(found[:most], fmt.Sprintf("and %d more", len(found)-most))
	}
	return strings.Join(found, "; ")
}

// flatten files each value of nested JSON objects under its dotted path.
func flatten(values map[string]string, path string, value json.RawMessage) {
	var members map[string]json.RawMessage
	if json.Unmarshal(value, &members) != nil {
		var compact bytes.Buffer
		_ = json.Compact(&compact, value) // no settings give no text
		values[path] = compact.String()
		return
	}
	for name, member := range members {
		flatten(values, strings.TrimPrefix(path+"."+name, "."), member)
	}
}

// absent returns the numbers below count that are not keys of held.
func absent[T any](held map[int]T, count int) (indices []int) {
	for i := range count {
		if _, ok := held[i]; !ok {
			indices = append(indices, i)
		}
	}
	return indices
}

// Missing describes, for each job that some of the tables are shards of, the shards that are not among them.
func Missing(tables []*datasets.Reader) (missing []string) {
	var firsts []*datasets.Reader
	held := map[string]map[int]bool{}
	for _, table := range tables {
		if schema := table.Schema(); schema.Shard != nil {
			job := identity(schema)
			if held[job] == nil {
				held[job], firsts = map[int]bool{}, append(firsts, table)
			}
			held[job][schema.Shard.Index] = true
		}
	}
	for _, table := range firsts {
		schema := table.Schema()
		if indices := absent(held[identity(schema)], schema.Shard.Count); len(indices) > 0 {
			missing = append(missing, fmt.Sprintf("%s is one part of a larger table, and the data given lacks %s",
				table.Name(), Describe(indices, schema.Shard.Count)))
		}
	}
	return missing
}
