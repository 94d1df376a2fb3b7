package estimator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/advice"
	"github.com/scanemg/scanemg/internal/parallel"
)

// A corpus is one or more tables, read as one.
type corpus struct {
	schema  datasets.Schema // of the first table
	blocks  []block
	rows    int
	spans   []span
	workers int
	idle    chan *blockRows // room to read into again
}

// A block is one block of one table.
type block struct {
	table       *datasets.Reader
	index, rows int
	first       int // its first row's number in the corpus
	firstInFile int
}

// A span is a run of the units that one seed gives.
type span struct {
	Seed  uint64 `json:"seed"`
	First int64  `json:"first"`
	Last  int64  `json:"last"`
}

func (s span) overlaps(other span) bool {
	return s.Seed == other.Seed && s.First <= other.Last && other.First <= s.Last
}

// newCorpus refuses tables that do not belong together. It puts them in the
// order of their units, so that the order in which they are named does not matter.
func newCorpus(tables []*datasets.Reader, workers int) (*corpus, error) {
	if len(tables) == 0 {
		return nil, errors.New("no table is given")
	}
	type part struct {
		table *datasets.Reader
		span
	}
	parts := make([]part, len(tables))
	for i, table := range tables {
		if err := checkAlike(tables[0], table); err != nil {
			return nil, err
		}
		units, err := spanOf(table)
		if err != nil {
			return nil, err
		}
		parts[i] = part{table, units}
	}
	slices.SortStableFunc(parts, func(a, b part) int {
		return cmp.Or(cmp.Compare(a.Seed, b.Seed), cmp.Compare(a.First, b.First))
	})

	c := &corpus{
		schema:  tables[0].Schema(),
		workers: min(parallel.Workers(workers), maxReaders),
		idle:    make(chan *blockRows, 3*maxReaders),
	}
	for i, p := range parts {
		if i > 0 && p.overlaps(parts[i-1].span) {
			return nil, advice.GiveShardsOnce.Errorf("%s and %s both hold unit %d of seed %d",
				nameOf(parts[i-1].table), nameOf(p.table), p.First, p.Seed)
		}
		if n := len(c.spans); n > 0 && c.spans[n-1].Seed == p.Seed && c.spans[n-1].Last+1 == p.First {
			c.spans[n-1].Last = p.Last
		} else if p.First <= p.Last {
			c.spans = append(c.spans, p.span)
		}
		start := c.rows
		for index := range p.table.Blocks() {
			c.blocks = append(c.blocks, block{p.table, index, p.table.BlockRows(index), c.rows, c.rows - start})
			c.rows += p.table.BlockRows(index)
		}
	}
	return c, nil
}

// maxReaders bounds the blocks in flight, and so the memory, on a machine of many cores.
const maxReaders = 4

func nameOf(table *datasets.Reader) string { return cmp.Or(table.Name(), "the table") }

func checkAlike(first, other *datasets.Reader) error {
	a, b := conditionsOf(first.Schema()), conditionsOf(other.Schema())
	d := differ("presence of settings", a != nil, b != nil)
	if a != nil && b != nil {
		d = cmp.Or(a.rigDifference(*b), cmp.Or(a.differences(*b)...), differ("feature set", a.Features, b.Features))
	}
	if d.found() {
		return fmt.Errorf("%s and %s differ in the %s: %s against %s\n"+
			"give tables that were made with the same settings",
			nameOf(first), nameOf(other), d.setting, d.first, d.second)
	}
	return nil
}

// spanOf returns the units from a table's first row to its last, or an empty span if they are not a run.
func spanOf(table *datasets.Reader) (span, error) {
	schema := table.Schema()
	units, column := span{Seed: schema.Seed, First: 0, Last: -1}, schema.Index("unit")
	if column < 0 || !schema.Columns[column].Numeric() || table.Rows() == 0 {
		return units, nil
	}
	units.First = math.MaxInt64
	for _, index := range []int{0, table.Blocks() - 1} {
		rows, err := table.Block(nil, index)
		if err != nil {
			return units, err
		}
		for row := range rows.Rows() {
			number := int64(rows.Number(row, column))
			units.First, units.Last = min(units.First, number), max(units.Last, number)
		}
	}
	if units.Last-units.First+1 != int64(table.Rows()) { // rows were picked, so those between need not be there
		units.First, units.Last = 0, -1
	}
	return units, nil
}

// blockRows holds some columns of a block, row after row.
type blockRows struct {
	block
	cells  *datasets.Table
	values []float32
	width  int
}

func (b *blockRows) row(i int) []float32 { return b.values[i*b.width:][:b.width] }

// read reads the named columns of some blocks. It passes each block to prepare, on any
// worker, and then to emit, in order. Either may be nil, and neither may keep the rows.
func (c *corpus) read(
	ctx context.Context, blocks []block, columns []string, prepare, emit func(i int, rows *blockRows) error,
) error {
	load := func(i int) (rows *blockRows, err error) {
		select {
		case rows = <-c.idle:
		default:
			rows = new(blockRows)
		}
		if err := rows.load(blocks[i], columns); err != nil || prepare == nil {
			return rows, err
		}
		return rows, prepare(i, rows)
	}
	newWorker := func() func(int) (*blockRows, error) { return load }
	return parallel.Ordered(ctx, len(blocks), c.workers, newWorker, func(i int, rows *blockRows) (err error) {
		if emit != nil {
			err = emit(i, rows)
		}
		select {
		case c.idle <- rows:
		default:
		}
		return err
	})
}

func (b *blockRows) load(from block, columns []string) error {
	schema := from.table.Schema()
	numbers, err := schema.Numbers(columns)
	if err != nil {
		return fmt.Errorf("%s: %w", nameOf(from.table), err)
	}
	if b.cells != nil && !slices.Equal(b.cells.Columns, schema.Columns) {
		b.cells = nil
	}
	b.cells, err = from.table.Block(b.cells, from.index)
	if err != nil {
		return err
	}
	b.block, b.width, b.values = from, len(columns), b.cells.Matrix(b.values[:0], numbers)
	return nil
}

// checkFinite names the first cell that is not a number.
func (b *blockRows) checkFinite(columns []string) error {
	for i, value := range b.values {
		if value-value != 0 {
			return fmt.Errorf("%s: row %d, column %s: the value is missing, NaN or infinite\n"+
				"remove that row, or generate the table again",
				nameOf(b.table), b.firstInFile+i/b.width+1, columns[i%b.width])
		}
	}
	return nil
}
