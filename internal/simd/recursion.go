package simd

//go:generate go run -C gen . recursion

// FourPoles filters each column of m, in place and from rest, by 1/(1 − pole·z⁻¹)⁴.
func FourPoles(m Matrix, pole float32) {
	eachTile(m, func(_ int, data []float32) { fourPoles(data, m.Rows, m.Stride, pole) })
}

func fourPolesGo(data []float32, rows, stride int, pole float32) {
	var states [TileWidth][4]float32
	for i := range rows {
		row := (*[TileWidth]float32)(data[i*stride:])
		for j := range row {
			s := &states[j]
			s[0] = pole*s[0] + row[j]
			s[1] = pole*s[1] + s[0]
			s[2] = pole*s[2] + s[1]
			s[3] = pole*s[3] + s[2]
			row[j] = s[3]
		}
	}
}

// Biquad filters each column of m, in place and from rest, by
// (b0 + b1·z⁻¹ + b2·z⁻²)/(1 + a1·z⁻¹ + a2·z⁻²).
func Biquad(m Matrix, b0, b1, b2, a1, a2 float64) {
	// In powers of z − 1, poles close to 1 keep their precision in float32.
	eachTile(m, func(_ int, data []float32) {
		biquad(data, m.Rows, m.Stride, float32(b0), float32(2*b0+b1),
			float32(b0+b1+b2), float32(2+a1), float32(1+a1+a2))
	})
}

func biquadGo(data []float32, rows, stride int, b0, b1, b2, a1, a2 float32) {
	var s1, s2 [TileWidth]float32
	for i := range rows {
		row := (*[TileWidth]float32)(data[i*stride:])
		for j, x := range row {
			y := b0*x + s1[j]
			s1[j] += s2[j] + b1*x - a1*y
			s2[j] += b2*x - a2*y
			row[j] = y
		}
	}
}
