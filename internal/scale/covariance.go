package scale

import (
	"gonum.org/v1/gonum/mat"

	"github.com/scanemg/scanemg/internal/simd"
)

// Covariance returns the mean product of each pair of the first columns of some
// standardised rows, which are padded to whole vectors.
func Covariance(rows simd.Matrix, columns int) *mat.SymDense {
	// Sums in single precision are kept short, and gathered in double.
	const chunk = 256
	sums, part := make([]float64, columns*columns), simd.NewMatrix(rows.Cols, rows.Cols)
	for first := 0; first < rows.Rows; first += chunk {
		some := rows.RowRange(first, min(first+chunk, rows.Rows))
		simd.Mul(part, some.T(), some)
		for i := range columns {
			for j, product := range part.Row(i)[i:columns] {
				sums[i*columns+i+j] += float64(product)
			}
		}
	}
	covariance := mat.NewSymDense(columns, sums)
	covariance.ScaleSym(1/float64(rows.Rows), covariance)
	return covariance
}
