package simd

//go:generate go run -C gen . product

// A Matrix is a view of float32 values in row-major order.
type Matrix struct {
	Rows, Cols int
	Stride     int // from one row to the next
	Data       []float32
}

// NewMatrix returns a dense, aligned matrix of zeros.
func NewMatrix(rows, cols int) Matrix { return Matrix{rows, cols, cols, Floats(rows * cols)} }

// Row returns row i.
func (m *Matrix) Row(i int) []float32 { return m.Data[i*m.Stride:][:m.Cols] }

// RowRange returns a view of the rows from first up to end.
func (m Matrix) RowRange(first, end int) Matrix {
	return Matrix{end - first, m.Cols, m.Stride, m.Data[min(first*m.Stride, len(m.Data)):]}
}

// ColRange returns a view of the columns from first up to end.
func (m Matrix) ColRange(first, end int) Matrix {
	return Matrix{m.Rows, end - first, m.Stride, m.Data[first:]}
}

// A Factor is the left side of a product: a matrix as it is, or transposed.
type Factor struct {
	rows, cols       int
	rowStep, colStep int
	data             []float32
}

// N returns m, not transposed, as a left factor.
func (m Matrix) N() Factor { return Factor{m.Rows, m.Cols, m.Stride, 1, m.Data} }

// T returns m's transpose as a left factor. Nothing is copied.
func (m Matrix) T() Factor { return Factor{m.Cols, m.Rows, 1, m.Stride, m.Data} }

// Mul sets c to a·b. The columns of b and c must fill whole vectors.
// Each element is summed in the same order however the rows or columns are shared out.
func Mul(c Matrix, a Factor, b Matrix) { multiply(c, a, b, false) }

// MulAdd is like Mul, but adds a·b to c.
func MulAdd(c Matrix, a Factor, b Matrix) { multiply(c, a, b, true) }

func multiply(c Matrix, a Factor, b Matrix, add bool) {
	if a.rows != c.Rows || a.cols != b.Rows || b.Cols != c.Cols || a.cols < 1 {
		panic("simd: the matrices' shapes do not agree")
	}
	mustFill(c.Cols)
	if c.Rows == 0 || c.Cols == 0 {
		return
	}
	_, _, _ = c.Row(c.Rows-1), b.Row(b.Rows-1), a.data[(a.rows-1)*a.rowStep+(a.cols-1)*a.colStep]
	product(c.Data, a.data, b.Data, c.Rows, c.Cols, a.cols, c.Stride, a.rowStep, a.colStep, b.Stride, add)
}

func productGo(c, a, b []float32, rows, cols, depth, cStride, aRowStep, aColStep, bStride int, add bool) {
	for i := range rows {
		sums := c[i*cStride:][:cols]
		if !add {
			clear(sums)
		}
		factors := a[i*aRowStep:]
		k := 0
		for ; k+4 <= depth; k += 4 { // four at a time, to spare loads and stores of the sums
			a0 := factors[k*aColStep]
			a1 := factors[(k+1)*aColStep]
			a2 := factors[(k+2)*aColStep]
			a3 := factors[(k+3)*aColStep]
			b0 := b[k*bStride:][:cols]
			b1 := b[(k+1)*bStride:][:cols]
			b2 := b[(k+2)*bStride:][:cols]
			b3 := b[(k+3)*bStride:][:cols]
			for j := range sums {
				sums[j] = sums[j] + a0*b0[j] + a1*b1[j] + a2*b2[j] + a3*b3[j]
			}
		}
		for ; k < depth; k++ {
			factor := factors[k*aColStep]
			for j, value := range b[k*bStride:][:cols] {
				sums[j] += factor * value
			}
		}
	}
}
