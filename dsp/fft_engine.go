package dsp

import "math/cmplx"

// An engine computes the forward transform of complex sequences of one length.
type engine interface {
	// transform overwrites z, and returns either z or the engine's own storage.
	transform(z []complex128) []complex128
}

func newEngine(n int) engine {
	s := &stockham{}
	rest := n
	var radices []int
	for _, radix := range []int{5, 3, 4, 2} {
		for ; rest%radix == 0; rest /= radix {
			radices = append(radices, radix)
		}
	}
	if rest != 1 {
		return newBluestein(n)
	}
	s.spare = make([]complex128, n)
	for _, radix := range radices {
		twiddles := make([]complex128, 0, n/radix*(radix-1))
		for j := range n / radix {
			for k := 1; k < radix; k++ {
				twiddles = append(twiddles, rootOfUnity(j*k, n))
			}
		}
		s.passes = append(s.passes, pass{radix, twiddles})
		n /= radix
	}
	return s
}

// stockham transforms lengths made of 2, 3 and 5. Its passes alternate between
// two buffers and leave the output in order, so memory is read in sequence.
//
// See Van Loan (1992), "Computational frameworks for the fast Fourier transform".
type stockham struct {
	passes []pass
	spare  []complex128
}

type pass struct {
	radix    int
	twiddles []complex128 // radix−1 for each group of butterflies
}

func (s *stockham) transform(z []complex128) []complex128 {
	src, dst := z, s.spare
	stride := 1
	for _, p := range s.passes {
		switch p.radix {
		case 2:
			pass2(dst, src, p.twiddles, stride)
		case 3:
			pass3(dst, src, p.twiddles, stride)
		case 4:
			pass4(dst, src, p.twiddles, stride)
		case 5:
			pass5(dst, src, p.twiddles, stride)
		}
		src, dst = dst, src
		stride *= p.radix
	}
	return src
}

// timesMinusI returns −i·z.
func timesMinusI(z complex128) complex128 { return complex(imag(z), -real(z)) }

func pass2(dst, src, twiddles []complex128, stride int) {
	part := len(src) / 2
	for j, w := range twiddles {
		in, out := src[j*stride:], dst[2*j*stride:]
		for i := range stride {
			a, b := in[i], in[i+part]
			out[i], out[i+stride] = a+b, (a-b)*w
		}
	}
}

func pass3(dst, src, twiddles []complex128, stride int) {
	const sin60 = 0.86602540378443864676
	part := len(src) / 3
	for j := range len(twiddles) / 2 {
		in, out, w := src[j*stride:], dst[3*j*stride:], twiddles[2*j:2*j+2]
		for i := range stride {
			a, b, c := in[i], in[i+part], in[i+2*part]
			even, odd := a-scaled(b+c, 0.5), timesMinusI(scaled(b-c, sin60))
			out[i] = a + (b + c)
			out[i+stride] = (even + odd) * w[0]
			out[i+2*stride] = (even - odd) * w[1]
		}
	}
}

func pass4(dst, src, twiddles []complex128, stride int) {
	part := len(src) / 4
	for j := range len(twiddles) / 3 {
		in, out, w := src[j*stride:], dst[4*j*stride:], twiddles[3*j:3*j+3]
		for i := range stride {
			a, b, c, d := in[i], in[i+part], in[i+2*part], in[i+3*part]
			sumAC, diffAC, sumBD, diffBD := a+c, a-c, b+d, timesMinusI(b-d)
			out[i] = sumAC + sumBD
			out[i+stride] = (diffAC + diffBD) * w[0]
			out[i+2*stride] = (sumAC - sumBD) * w[1]
			out[i+3*stride] = (diffAC - diffBD) * w[2]
		}
	}
}

func pass5(dst, src, twiddles []complex128, stride int) {
	const (
		cos72, sin72   = 0.30901699437494742410, 0.95105651629515357212
		cos144, sin144 = -0.80901699437494742410, 0.58778525229247312917
	)
	part := len(src) / 5
	for j := range len(twiddles) / 4 {
		in, out, w := src[j*stride:], dst[5*j*stride:], twiddles[4*j:4*j+4]
		for i := range stride {
			a, b, c, d, e := in[i], in[i+part], in[i+2*part], in[i+3*part], in[i+4*part]
			sumBE, sumCD, diffBE, diffCD := b+e, c+d, timesMinusI(b-e), timesMinusI(c-d)
			out[i] = a + sumBE + sumCD
			even, odd := a+scaled(sumBE, cos72)+scaled(sumCD, cos144), scaled(diffBE, sin72)+scaled(diffCD, sin144)
			out[i+stride], out[i+4*stride] = (even+odd)*w[0], (even-odd)*w[3]
			even, odd = a+scaled(sumBE, cos144)+scaled(sumCD, cos72), scaled(diffBE, sin144)-scaled(diffCD, sin72)
			out[i+2*stride], out[i+3*stride] = (even+odd)*w[1], (even-odd)*w[2]
		}
	}
}

// bluestein transforms any length, as a convolution with a chirp at a fast length.
//
// See Bluestein (1970), "A linear filtering approach to the computation of discrete Fourier transform".
type bluestein struct {
	fast           engine
	chirp          []complex128
	kernel, buffer []complex128 // kernel is the transform of the conjugate chirp
}

func newBluestein(n int) *bluestein {
	size := FastLength(2*n - 1)
	b := &bluestein{newEngine(size), make([]complex128, n), make([]complex128, size), make([]complex128, size)}
	for k := range n {
		b.chirp[k] = rootOfUnity(k*k%(2*n), 2*n)
		b.buffer[k] = scaled(cmplx.Conj(b.chirp[k]), 1/float64(size))
		b.buffer[(size-k)%size] = b.buffer[k]
	}
	copy(b.kernel, b.fast.transform(b.buffer))
	return b
}

func (b *bluestein) transform(z []complex128) []complex128 {
	for k, c := range b.chirp {
		b.buffer[k] = z[k] * c
	}
	clear(b.buffer[len(z):])
	for k, v := range b.fast.transform(b.buffer) {
		b.buffer[k] = cmplx.Conj(v * b.kernel[k])
	}
	convolved := b.fast.transform(b.buffer)
	for k, c := range b.chirp {
		z[k] = cmplx.Conj(convolved[k]) * c
	}
	return z
}
