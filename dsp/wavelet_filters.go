package dsp

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
)

const maxMoments = 20

// symletRoots says, for each number of vanishing moments, which roots the
// customary symlet takes from outside the unit circle. See scalingFilter.
var symletRoots = [maxMoments + 1]uint{
	4: 0b10, 5: 0b1, 6: 0b101, 7: 0b1, 8: 0b1010, 9: 0b110,
	10: 0b10101, 11: 0b110, 12: 0b10101, 13: 0b11100, 14: 0b101100, 15: 0b11100,
	16: 0b1011001, 17: 0b10001110, 18: 0b101001101, 19: 0b1110100, 20: 0b101100101,
}

// namedScalingFilter returns the low-pass reconstruction filter of a wavelet.
func namedScalingFilter(name string) ([]float64, error) {
	lower := strings.ToLower(name)
	if lower == "haar" {
		lower = "db1"
	}
	family := strings.TrimRight(lower, "0123456789")
	moments, err := strconv.Atoi(lower[len(family):])
	switch {
	case err != nil || moments < 1 || moments > maxMoments:
	case family == "db":
		return scalingFilter(moments, 0), nil
	case family == "sym" && moments > 1:
		return scalingFilter(moments, symletRoots[moments]), nil
	}
	return nil, fmt.Errorf("unknown wavelet %q\nuse haar, db1 to db%d, or sym2 to sym%[2]d", name, maxMoments)
}

// scalingFilter builds an orthogonal filter by spectral factorisation. Each
// root of Daubechies's polynomial offers a zero inside the unit circle and its
// reciprocal; bit i of outside takes the reciprocal for root i.
//
// See Daubechies (1992), "Ten lectures on wavelets".
func scalingFilter(moments int, outside uint) []float64 {
	zeros := slices.Repeat([]complex128{-1}, moments)
	for i, root := range daubechiesRoots(moments) {
		b := 1 - 2*root
		zero := b + cmplx.Sqrt(b*b-1)
		if (cmplx.Abs(zero) > 1) != (outside>>i&1 == 1) {
			zero = 1 / zero
		}
		zeros = append(zeros, zero)
		if imag(root) != 0 {
			zeros = append(zeros, cmplx.Conj(zero))
		}
	}
	product := make([]complex128, len(zeros)+1)
	product[0] = 1
	sum := complex(1, 0)
	for n, zero := range zeros {
		for k := n + 1; k > 0; k-- {
			product[k] -= zero * product[k-1]
		}
		sum *= 1 - zero
	}
	filter := make([]float64, len(product))
	for k, c := range product {
		filter[k] = math.Sqrt2 * real(c/sum)
	}
	return filter
}

// daubechiesRoots returns the roots of Σ C(moments−1+k, k)·yᵏ for k < moments,
// one of each conjugate pair, in the order of their real parts.
func daubechiesRoots(moments int) []complex128 {
	degree := moments - 1
	if degree == 0 {
		return nil
	}
	// In the variable 4y the coefficients are of like size.
	coefficients := []float64{1}
	for k := 1; k <= degree; k++ {
		coefficients = append(coefficients, coefficients[k-1]*float64(degree+k)/float64(4*k))
	}
	companion := mat.NewDense(degree, degree, nil)
	for k := range degree {
		companion.Set(k, degree-1, -coefficients[k]/coefficients[degree])
		if k > 0 {
			companion.Set(k, k-1, 1)
		}
	}
	var eigen mat.Eigen
	eigen.Factorize(companion, mat.EigenNone)
	var roots []complex128
	for _, root := range eigen.Values(nil) {
		if imag(root) >= 0 {
			roots = append(roots, root/4)
		}
	}
	slices.SortFunc(roots, func(a, b complex128) int { return cmp.Compare(real(a), real(b)) })
	return roots
}
