package scans

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/scanemg/scanemg/internal/textable"
	"github.com/scanemg/scanemg/model"
)

// maxFibres is far above the 2000 or so of the largest motor units.
const maxFibres = 100_000

// fibreColumns are the columns of a fibre file. The last is optional.
var fibreColumns = []string{"x", "y", "z", "v", "delay"}

// HoldsFibres reports whether a file is a table with the columns of a list of fibres.
func HoldsFibres(path string) bool {
	_, ok := textable.Peek(path, fibreColumns[:4]...)
	return ok
}

// ReadFibres reads a table with the columns x, y and z in mm, v in m/s, and optionally delay in ms.
func ReadFibres(path string) ([]model.Fibre, error) {
	data, err := textable.Load(path, fibreColumns[:4]...)
	if err != nil {
		return nil, err
	}
	fibres, err := parseFibres(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return fibres, nil
}

func parseFibres(data []byte) (fibres []model.Fibre, err error) {
	table, err := textable.ParseTable(data, fibreColumns[:4]...)
	if err != nil {
		return nil, err
	}
	var columns []int
	var scales []float64
	for _, key := range fibreColumns {
		if column := table.Index(key); column >= 0 {
			scale, err := fibreScale(key, table.Header[column])
			if err != nil {
				return nil, err
			}
			columns, scales = append(columns, column), append(scales, scale)
		}
	}
	for row, err := range table.Rows() {
		if err != nil {
			return nil, err
		}
		var values [5]float64
		for i, column := range columns {
			if row.Missing(column) {
				return nil, fmt.Errorf("line %d: %s is empty or NaN\ngive a number, or delete the row",
					row.Line, fibreColumns[i])
			}
			values[i], err = row.Number(column)
			if err != nil {
				return nil, err
			}
			values[i] *= scales[i]
		}
		fibre := model.Fibre{X: values[0], Y: values[1], Z: values[2], Velocity: values[3], Delay: values[4]}
		if err := fibre.Validate(); err != nil {
			return nil, fmt.Errorf("line %d: %w", row.Line, err)
		}
		fibres = append(fibres, fibre)
		if len(fibres) > maxFibres {
			return nil, fmt.Errorf("the list is past the limit of %d fibres", maxFibres)
		}
	}
	if len(fibres) == 0 {
		return nil, errors.New("there is a header and no fibres")
	}
	return fibres, nil
}

// fibreScale returns what takes a column from the unit in its heading to the model's.
func fibreScale(key, heading string) (scale float64, err error) {
	switch _, unit := textable.SplitHeading(heading); {
	case unit == "" || key == "v" && unit == "m/s":
		return 1, nil
	case key == "delay":
		scale = 1000 * textable.Seconds(unit)
	case key != "v":
		scale = textable.Millimetres(unit)
	}
	if scale == 0 {
		return 0, fmt.Errorf("the column %q has a unit that does not suit it\n"+
			"give x, y and z in mm, v in m/s, and delay in ms", heading)
	}
	return scale, nil
}

// WriteFibres writes what ReadFibres reads, as CSV. It has a delay column only if a fibre has a delay.
func WriteFibres(out io.Writer, fibres []model.Fibre) error {
	width := len(fibreColumns)
	if !slices.ContainsFunc(fibres, func(f model.Fibre) bool { return f.Delay != 0 }) {
		width--
	}
	w := textable.NewWriter(out)
	w.Text(fibreColumns[:width]...)
	w.EndRow() // Flush returns any error
	for _, f := range fibres {
		for _, value := range []float64{f.X, f.Y, f.Z, f.Velocity, f.Delay}[:width] {
			w.Float64(value)
		}
		w.EndRow()
	}
	return w.Flush()
}
