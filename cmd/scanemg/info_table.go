package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/input"
)

type tableInfo struct {
	fileInfo
	Rows     int             `json:"rows"`
	Columns  []string        `json:"columns"`
	Job      string          `json:"job,omitempty"`
	Seed     *uint64         `json:"seed,omitempty"`
	Shard    *datasets.Shard `json:"shard,omitempty"`
	Settings jsonObject      `json:"settings"`
	Verified bool            `json:"verified"` // by its checksums
	Fields   []columnInfo    `json:"fields"`
}

type columnInfo struct {
	Name string        `json:"name"`
	Unit string        `json:"unit"`
	Role datasets.Role `json:"role,omitempty"`
	Type datasets.Type `json:"type,omitempty"`
	Size int           `json:"size,omitempty"`
	valueInfo
}

// A jsonObject is JSON as it was stored, or empty.
type jsonObject []byte

func (o jsonObject) MarshalJSON() ([]byte, error) {
	if len(o) == 0 {
		return []byte("{}"), nil
	}
	return o, nil
}

// tableFormat names the format of a file of named columns.
func tableFormat(path string) string {
	switch head := input.Head(path, 6); {
	case string(head) == "ARROW1":
		return "arrow"
	case bytes.HasPrefix(head, []byte("PAR1")) && datasets.Is(path):
		return "parquet"
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return "xlsx"
	}
	return "csv"
}

// eachBlock passes a table to use, a block at a time.
func (a *app) eachBlock(ctx context.Context, table *datasets.Reader, use func(*datasets.Table) error) error {
	done, total := 0, table.Rows()
	for block, err := range table.All() {
		err = cmp.Or(err, ctx.Err())
		if err == nil {
			err = use(block)
		}
		if err != nil {
			return err
		}
		done += block.Rows()
		a.progress("reading", done, total)
	}
	return nil
}

func (a *app) showTableInfo(ctx context.Context, path string) error {
	table, err := datasets.Open(path)
	if err != nil {
		return err
	}
	defer table.Close()
	schema := table.Schema()
	values := make([]valueTally, len(schema.Columns))
	err = a.eachBlock(ctx, table, func(block *datasets.Table) error {
		for i, column := range block.Columns {
			for _, value := range block.Float32s(i) {
				values[i].add(float64(value))
			}
			if column.Numeric() && column.Type != datasets.Float32 {
				for row := range block.Rows() {
					values[i].add(block.Number(row, i))
				}
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	info := tableInfo{
		fileInfo: fileInfo{fileTable, tableFormat(path)},
		Rows:     table.Rows(),
		Job:      schema.Kind,
		Shard:    schema.Shard,
		Settings: jsonObject(schema.Settings),
		Verified: table.Checksummed(),
	}
	if schema.Kind != "" {
		info.Seed = &schema.Seed
	}
	for i, c := range schema.Columns {
		info.Columns = append(info.Columns, c.Name)
		info.Fields = append(info.Fields, columnInfo{c.Name, c.Unit, c.Role, c.Type, c.Size, values[i].info()})
	}
	return show(a, info, func(w io.Writer) { info.print(w, path) })
}

func (info tableInfo) print(w io.Writer, path string) {
	fmt.Fprintf(w, "%s: table, %s, %s of %s\n",
		path, info.Format, counted(info.Rows, "row"), counted(len(info.Columns), "column"))
	if info.Seed != nil {
		checksums := map[bool]string{true: "match", false: "do not vouch for it: another program has saved it"}
		fmt.Fprintf(w, "\njob\t%s\nseed\t%d\nchecksums\t%s\n",
			printable(info.Job), *info.Seed, checksums[info.Verified])
	}
	if info.Shard != nil {
		fmt.Fprintf(w, "shard\t%v\n", *info.Shard)
	}
	listSome(w, "setting\tvalue", settingRows("", info.Settings), func(row string) string { return row })
	listSome(w, "column\trole\ttype\tunit\t"+valueHeadings, info.Fields, func(c columnInfo) string {
		kind := string(c.Type)
		if c.Size > 0 {
			kind += fmt.Sprint(" of ", c.Size)
		}
		return fmt.Sprintf("%s\t%s\t%s\t%s\t%s",
			printable(c.Name), printable(string(c.Role)), kind, printable(c.Unit), c.cells())
	})
}

// settingRows gives a row to each setting, and a dotted name to one that is nested. Those nested deeper stay JSON.
func settingRows(prefix string, settings []byte) (rows []string) {
	var members map[string]json.RawMessage
	_ = json.Unmarshal(settings, &members) // what is not an object has no members
	for _, name := range slices.Sorted(maps.Keys(members)) {
		var value bytes.Buffer
		_ = json.Compact(&value, members[name])
		if prefix == "" && bytes.HasPrefix(value.Bytes(), []byte(`{"`)) {
			rows = append(rows, settingRows(name+".", value.Bytes())...)
		} else {
			rows = append(rows, fmt.Sprintf("%s\t%.120s", printable(prefix+name), bytes.Trim(value.Bytes(), `"`)))
		}
	}
	return rows
}
