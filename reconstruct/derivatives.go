package reconstruct

import "github.com/scanemg/scanemg/internal/simd"

// sharedColumns holds the derivative in each shared parameter that is wanted. The others have no data.
type sharedColumns [logGain]simd.Matrix

func (c *sharedColumns) wanted(parameter int) bool { return c[parameter].Data != nil }

// differentiate sets the rows of dst to the derivatives of a fibre's potential in its parameters.
// That in logSize is the potential itself. It adds the fibre's part to the shared columns, but for the filters'.
func (f *field) differentiate(dst simd.Matrix, columns *sharedColumns, fb fibre) {
	f.place(fb, columns.wanted(cannula))
	all := f.slopedMoments()
	part := func(row int) simd.Matrix {
		m := all.RowRange(row, row+f.degrees)
		m.Stride *= simd.SlopeRows
		return m
	}
	moments, byX, byY, floored := part(0), part(1), part(2), part(3)
	column := func(parameter int) simd.Matrix { return f.view.shaped(dst.Row(parameter)) }

	values := f.mix(f.mixed, f.factors, false)
	simd.Mul(column(logSize), f.left(moments), values)
	if columns.wanted(cannula) {
		simd.MulAdd(columns[cannula], f.cannulaMoments(), values)
	}

	slopes := f.mix(f.mixedSlopes, f.factors, true)
	simd.Mul(column(atX), f.left(byX), slopes)
	simd.Mul(column(atY), f.left(byY), slopes)
	if columns.wanted(logAnisotropy) {
		simd.MulAdd(columns[logAnisotropy], f.combined(0.5, moments, 0, moments), slopes)
	}

	// A faster fibre has a longer wave, and is thicker: stronger, and with a higher floor on r.
	thickening := diameterSlope * fb.velocity() / fb.diameter()
	for i, factor := range f.factors {
		own := complex(2*thickening-1+f.widthSlopes[i], 0)
		f.first[i] = factor * (own - times(f.tauSlopes[i], f.shared[tauExponent]))
		f.second[i] = factor * complex(0, -f.view.omegas[i])
	}
	simd.Mul(column(logVelocity), f.combined(-1, moments, thickening, floored), slopes)
	simd.MulAdd(column(logVelocity), f.left(moments), f.mix(f.mixed, f.first, false))
	simd.Mul(column(arrival), f.left(moments), f.mix(f.mixed, f.second, false))

	if !columns.wanted(logTau) && !columns.wanted(tauExponent) {
		return
	}
	for i, factor := range f.factors {
		f.first[i] = factor * f.tauSlopes[i]
	}
	byTau := f.mix(f.mixed, f.first, false)
	if columns.wanted(logTau) {
		simd.MulAdd(columns[logTau], f.left(moments), byTau)
	}
	if columns.wanted(tauExponent) {
		simd.MulAdd(columns[tauExponent], f.combined(f.reference-fb[logVelocity], moments, 0, moments), byTau)
	}
}

// slopedMoments returns the moments of the fibre that is placed, as simd.AddLogChebyshevSlopes lays them out.
func (f *field) slopedMoments() simd.Matrix {
	x, y, rows := float32(f.fibre[atX]), float32(f.fibre[atY]), simd.SlopeRows*f.degrees
	moments := cleared(f.moments, rows)
	if f.shared[cannula] > 0 {
		points := f.shaftPoints(-f.shared[cannula])
		simd.AddLogChebyshevSlopes(moments, f.view.ys, points, x, y, cannulaRadius*cannulaRadius, f.scale, f.shift)
		for row := simd.SlopeRows - 1; row < rows; row += simd.SlopeRows {
			clear(moments.Row(row)) // the cannula's floor does not move with the fibre's thickness
		}
	}
	simd.AddLogChebyshevSlopes(moments, f.view.ys, f.core, x, y, f.floor, f.scale, f.shift)
	return moments
}

// cannulaMoments returns the moments' derivative in one over the cannula's length L. The cannula
// gives −I/L, where I is the integral along it, so that is L times the field at its end, less I.
func (f *field) cannulaMoments() simd.Factor {
	points := f.shaftPoints(-1)
	if length := f.cannulaLength(); length < cannulaReach {
		points = append(points, 0, float32(cannulaSetback+length), float32(length))
	}
	moments := cleared(f.extra, f.degrees)
	f.addMoments(moments, points, cannulaRadius*cannulaRadius, 1)
	return f.left(moments)
}

// combined returns the moments p·a + q·b.
func (f *field) combined(p float64, a simd.Matrix, q float64, b simd.Matrix) simd.Factor {
	for degree := range f.degrees {
		dst, second := f.extra.Row(degree), b.Row(degree)
		for i, value := range a.Row(degree) {
			dst[i] = float32(p)*value + float32(q)*second[i]
		}
	}
	return f.left(f.extra.RowRange(0, f.degrees))
}

// differentiateFilters sets the filters' columns from the potential of all fibres.
func (f *field) differentiateFilters(columns *sharedColumns, potential simd.Matrix) {
	for j, parameter := range filterParameters {
		if !columns.wanted(parameter) {
			continue
		}
		dst := columns[parameter].Data
		for i, slope := range f.filterSlopes[j] {
			a, b := float32(real(slope)), float32(imag(slope))
			for at := 2 * i; at < len(dst); at += potential.Stride {
				re, im := potential.Data[at], potential.Data[at+1]
				dst[at], dst[at+1] = a*re-b*im, a*im+b*re
			}
		}
	}
}
