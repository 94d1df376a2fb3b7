package simd

//go:generate go run -C gen . columns

// TileWidth is the number of columns that the kernels which run down a matrix
// take at once. Their matrices have a multiple of it.
const TileWidth = 64

// eachTile passes each tile of m's columns to run.
func eachTile(m Matrix, run func(column int, data []float32)) {
	if m.Cols%TileWidth != 0 {
		panic("simd: the columns do not fill whole tiles")
	}
	if m.Rows == 0 {
		return
	}
	_ = m.Row(m.Rows - 1)
	for column := 0; column < m.Cols; column += TileWidth {
		run(column, m.Data[column:])
	}
}

// Extremes holds, for each column of a matrix, its largest and smallest value
// and the first rows in which they stand.
type Extremes struct{ Max, Min, MaxRow, MinRow []float32 }

// NewExtremes returns room for that many columns.
func NewExtremes(cols int) Extremes {
	return Extremes{Floats(cols), Floats(cols), Floats(cols), Floats(cols)}
}

// Find fills e from m, whose columns come in whole tiles.
func (e Extremes) Find(m Matrix) {
	eachTile(m, func(c int, data []float32) {
		extremes(tile(e.Max, c), tile(e.Min, c), tile(e.MaxRow, c), tile(e.MinRow, c), data, m.Rows, m.Stride)
	})
}

func tile(row []float32, column int) []float32 { return row[column : column+TileWidth] }

func extremesGo(high, low, highRow, lowRow, data []float32, rows, stride int) {
	copy(high, data)
	copy(low, data)
	clear(highRow)
	clear(lowRow)
	for i := range rows {
		for j, x := range tile(data, i*stride) {
			if x > high[j] {
				high[j], highRow[j] = x, float32(i)
			}
			if x < low[j] {
				low[j], lowRow[j] = x, float32(i)
			}
		}
	}
}

// Crossings sets first and last, for each column of m, to the first and last row
// whose absolute value is above the threshold; or to m.Rows and −1 if there is none.
func Crossings(first, last []float32, m Matrix, threshold float32) {
	eachTile(m, func(c int, data []float32) {
		crossings(tile(first, c), tile(last, c), data, m.Rows, m.Stride, threshold, float32(m.Rows))
	})
}

func crossingsGo(first, last, data []float32, rows, stride int, threshold, none float32) {
	for j := range first {
		first[j], last[j] = none, -1
	}
	for i := range rows {
		for j, x := range tile(data, i*stride) {
			if x > threshold || x < -threshold {
				first[j], last[j] = min(first[j], float32(i)), float32(i)
			}
		}
	}
}

// Reversals follows each column of one tile, at first upward, and sets a bit for it in words that stand for the rows.
// The bit of led is set where the column passes its extreme so far. That of turned is set where it
// has come back from its extreme by more than the threshold, and so starts again in the other direction.
func Reversals(turned, led []uint64, m Matrix, threshold float32) {
	if m.Cols != TileWidth {
		panic("simd: reversals are found for one tile at a time")
	}
	eachTile(m, func(_ int, data []float32) {
		reversals(turned[:m.Rows], led[:m.Rows], data, m.Rows, m.Stride, threshold)
	})
}

func reversalsGo(turned, led []uint64, data []float32, rows, stride int, threshold float32) {
	clear(turned)
	clear(led)
	for j := range TileWidth {
		direction, extreme := float32(1), data[j]
		for i := range rows {
			switch x := direction * data[i*stride+j]; {
			case x > extreme:
				led[i] |= 1 << j
				extreme = x
			case threshold < extreme-x:
				turned[i] |= 1 << j
				direction, extreme = -direction, -x
			}
		}
	}
}

// Sums sets down to the sum of each column of m. Across has Lanes values for each
// row of m: to lane l it adds the row's values in the columns l, l + Lanes and so on, times their weights.
func Sums(down, across, weights []float32, m Matrix) {
	eachTile(m, func(c int, data []float32) {
		sums(tile(down, c), across[:m.Rows*Lanes], tile(weights, c), data, m.Rows, m.Stride)
	})
}

func sumsGo(down, across, weights, data []float32, rows, stride int) {
	clear(down)
	for i := range rows {
		lanes := (*[Lanes]float32)(across[i*Lanes:])
		for j, x := range tile(data, i*stride) {
			down[j] += x
			lanes[j%Lanes] += weights[j] * x
		}
	}
}

// ColumnDots sets dst[j] to the sum over rows i of a[i,j]·b[i,j].
func ColumnDots(dst []float32, a, b Matrix) {
	if a.Rows != b.Rows || a.Cols != b.Cols || a.Stride != b.Stride {
		panic("simd: the matrices' shapes do not agree")
	}
	clear(dst[:a.Cols])
	eachTile(a, func(c int, data []float32) {
		_ = b.Row(b.Rows - 1)
		columnDots(tile(dst, c), data, b.Data[c:], a.Rows, a.Stride)
	})
}

func columnDotsGo(dst, data, other []float32, rows, stride int) {
	for i := range rows {
		b := tile(other, i*stride)
		for j, a := range tile(data, i*stride) {
			dst[j] += a * b[j]
		}
	}
}

// Differences sets dst[j] to the sum, down column j of m, of the square of
// x[0] + middle·x[step] + last·x[2·step], where x is m.Data from the element on.
// m.Data must reach 2·step values past the matrix.
func Differences(dst []float32, m Matrix, step int, middle, last float32) {
	clear(dst[:m.Cols])
	eachTile(m, func(c int, data []float32) {
		_ = data[(m.Rows-1)*m.Stride+TileWidth-1+2*step]
		differences(tile(dst, c), data, m.Rows, m.Stride, step, middle, last)
	})
}

func differencesGo(dst, data []float32, rows, stride, step int, middle, last float32) {
	for i := range rows {
		b, c := tile(data, i*stride+step), tile(data, i*stride+2*step)
		for j, a := range tile(data, i*stride) {
			difference := a + middle*b[j] + last*c[j]
			dst[j] += difference * difference
		}
	}
}
