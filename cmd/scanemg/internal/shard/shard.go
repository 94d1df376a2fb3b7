// Package shard writes the parts of a job that was split, checks that they
// belong together, and joins them into the table that one run would have made.
package shard

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/datasets"
)

// Parse reads I/N. The caller adds the job's items, and validates the result.
func Parse(text string) (s datasets.Shard, err error) {
	index, count, _ := strings.Cut(text, "/")
	s.Index, err = strconv.Atoi(strings.TrimSpace(index))
	if err == nil {
		s.Count, err = strconv.Atoi(strings.TrimSpace(count))
	}
	if err != nil {
		return s, fmt.Errorf("%q is not I/N\ngive the shard's number, from 0, and how many there are, such as 0/4",
			text)
	}
	s.Items = s.Count
	return s, s.Validate()
}

// At returns the schema of another shard of the same job.
func At(schema datasets.Schema, index int) datasets.Schema {
	s := *schema.Shard
	s.Index = index
	schema.Shard = &s
	return schema
}

// Rows makes a job's rows from first up to end, and passes them to emit in order.
type Rows func(first, end int, emit func(*datasets.Table) error) error

// Write stores the shard that a schema names.
func Write(path string, schema datasets.Schema, rows Rows) error {
	writer, err := datasets.Create(path, schema)
	if err != nil {
		return err
	}
	defer writer.Discard()
	first, end := schema.Shard.Range()
	if err := rows(first, end, writer.Write); err != nil {
		return err
	}
	return writer.Close()
}

const namePrefix = "shard-"

// Name returns a shard's name in a folder of shards, without the extension.
func Name(s datasets.Shard) string { return fmt.Sprintf("%s%d-of-%d", namePrefix, s.Index, s.Count) }

// NamesTable reports whether a path ends as a table's does, and so is not meant as a folder.
func NamesTable(path string) bool {
	endings := []string{".arrow", ".feather", ".parquet", ".pq", ".csv"}
	return slices.Contains(endings, strings.ToLower(filepath.Ext(path)))
}

// Expand puts in place of each folder the tables in it: those that Name named, or else all of them.
func Expand(paths []string) (files []string, err error) {
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			files = append(files, path)
			continue
		}
		named, others, err := tablesIn(path)
		if err != nil {
			return nil, err
		}
		if len(named) == 0 {
			named = others
		}
		if len(named) == 0 {
			return nil, fmt.Errorf("the folder %s holds no shards\n"+
				"if they were to be made on a cluster, see the logs there", path)
		}
		files = append(files, named...)
	}
	if len(files) == 0 {
		return nil, errors.New("no shard is given")
	}
	return files, nil
}

func tablesIn(folder string) (named, others []string, err error) {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		switch name := entry.Name(); {
		case entry.IsDir() || !NamesTable(name) || strings.HasPrefix(name, "."):
		case strings.HasPrefix(name, namePrefix):
			named = append(named, filepath.Join(folder, name))
		default:
			others = append(others, filepath.Join(folder, name))
		}
	}
	return named, others, err
}

// List writes rising numbers with their runs joined, as in 0-3,7. Slurm reads this form too.
func List(numbers []int) string {
	var runs []string
	for i := 0; i < len(numbers); i++ {
		first := i
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		run := strconv.Itoa(numbers[first])
		if i > first {
			run += "-" + strconv.Itoa(numbers[i])
		}
		runs = append(runs, run)
	}
	return strings.Join(runs, ",")
}

// Describe names some shards of a job in a sentence, as in "shards 0-3,7 of 8".
func Describe(indices []int, count int) string {
	noun := "shards"
	if len(indices) == 1 {
		noun = "shard"
	}
	return fmt.Sprintf("%s %s of %d", noun, List(indices), count)
}
