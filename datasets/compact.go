package datasets

import (
	"io"
	"math"
)

// droppedBits is how many of a float32's 24 significant bits a compact file clears. The
// rest hold a value to one part in 4,000 or better. Without that, compression gains only a tenth.
const droppedBits = 12

// NewCompactWriter is like NewWriter, but its file is about a third smaller. It rounds each float32 feature
// to 12 significant bits, and compresses with Zstandard, which pandas, polars and R all read.
func NewCompactWriter(out io.Writer, schema Schema) (*Writer, error) {
	w, err := newRecordWriter(out, formatCompact, schema)
	if err != nil {
		return nil, err
	}
	w.encoder = roundingEncoder{w.encoder}
	w.blockRows *= 3 // each column of each block pays for a code of its own
	return w, nil
}

// formatCompact is compressed Arrow. Only the writer tells it from plain Arrow.
const formatCompact = "compact"

// A roundingEncoder rounds the features of a block, which is the writer's own copy, and passes it on.
type roundingEncoder struct{ encoder }

func (e roundingEncoder) encode(block *Table) error {
	for _, column := range block.WithRole(Feature) {
		values := block.Float32s(column)
		for i, value := range values {
			rounded := math.Float32frombits(
				(math.Float32bits(value) + 1<<(droppedBits-1)) >> droppedBits << droppedBits)
			if value-value == 0 && rounded-rounded == 0 { // neither is NaN or infinite
				values[i] = rounded
			}
		}
	}
	return e.encoder.encode(block)
}
