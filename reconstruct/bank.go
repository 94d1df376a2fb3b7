package reconstruct

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/scanemg/scanemg/internal/simd"
)

// A bank holds the potentials of fibres all over the section, as matched filters that find a missing one.
type bank struct {
	places  []place
	shapes  []simd.Matrix // for each frequency, K₀ with a row for each bin and a column for each place
	lengths simd.Matrix   // the shapes' sums of squares, with a row for each frequency
	made    state         // the conditions that the shapes are for

	spectra, matches simd.Matrix // scratch
}

type place struct{ x, y float64 }

// bankDistances are the values of x, in mm, at which a fibre is looked for.
var bankDistances = [...]float64{0.04, 0.14, 0.28, 0.48, 0.75, 1.15, 1.7, 2.6}

// stale reports whether the conditions have changed much since the shapes were made.
func (b *bank) stale(s *shared) bool {
	reach := func(s *shared) float64 { return s[meanLogVelocity] - s[logAnisotropy]/2 }
	return b.shapes == nil || math.Abs(reach(s)-reach(&b.made.shared)) > 0.12 ||
		math.Abs(s[cannula]-b.made.shared[cannula]) > 0.05
}

func (b *bank) build(p *problem, s state) {
	const (
		beyond   = 0.5 // mm past the corridor's ends
		unlikely = 4   // spreads of the prior
		longest  = 20  // mm, past which the places are thinned out
	)
	f, v := p.field, p.field.view
	b.places, b.made = b.places[:0], s
	low := max(float64(v.ys[0])-beyond, p.prior.y.mean-unlikely*p.prior.y.spread)
	high := min(float64(v.ys[v.bins-1])+beyond, p.prior.y.mean+unlikely*p.prior.y.spread)
	sparse := max((high-low)/longest, 1)
	for _, x := range bankDistances {
		for y := low; y <= high && x < math.Abs(p.prior.x.mean)+unlikely*p.prior.x.spread; y += sparse * (0.08 + x/3) {
			if max(float64(v.ys[0])-y, y-float64(v.ys[v.bins-1])) <= p.beyond(x, math.Inf(1)) {
				b.places = append(b.places, place{x, y})
			}
		}
	}
	b.shapes = make([]simd.Matrix, len(v.omegas))
	for i := range b.shapes {
		b.shapes[i] = simd.NewMatrix(v.bins, simd.Pad(len(b.places)+1))
	}
	shape := v.newMatrix()
	for column, at := range b.places {
		f.place(fibre{atX: at.x, atY: at.y, logVelocity: s.shared[meanLogVelocity]}, false)
		simd.Mul(shape, f.plainMoments(1), f.series.RowRange(0, f.degrees))
		for i, m := range b.shapes {
			for bin := range v.bins {
				m.Data[bin*m.Stride+column] = shape.Data[bin*shape.Stride+2*i]
			}
		}
	}
	b.lengths = simd.NewMatrix(len(v.omegas), simd.Pad(len(b.places)+1))
	for i, m := range b.shapes {
		lengths := b.lengths.Row(i)
		for bin := range v.bins {
			for column, value := range m.Row(bin) {
				lengths[column] += value * value
			}
		}
	}
}

// A candidate is a fibre that may be missing, and by how much it would lower the cost if nothing else moved.
type candidate struct {
	fibre
	gain float64
}

// candidates returns up to n fibres that match what a state leaves over, the best first and no two alike.
// Each has the size that matches best.
func (b *bank) candidates(p *problem, s state, n int) []candidate {
	p.evaluate(s)
	if b.stale(&s.shared) {
		b.build(p, s)
	}
	typical := fibre{arrival: p.field.view.start(), logVelocity: s.shared[meanLogVelocity]}
	typical[logSize] = p.prior.usualSize(&s.shared, typical)
	p.field.place(typical, false)
	matches, lengths := b.match(p.field, p.residual)

	mean, spread := p.prior.typicalArrival(s)
	var all []candidate
	for column, at := range b.places {
		best, bestTime, bestSize := math.Inf(-1), 0.0, 0.0
		for sample := range matches.Rows {
			match := float64(matches.Data[sample*matches.Stride+column])
			if match <= 0 {
				continue
			}
			time, size := p.field.view.start()+float64(sample)*p.field.view.grid.Interval(), match/lengths[column]
			if !p.prior.crowded {
				size = min(size, 2)
			}
			gain := size*(2*match-size*lengths[column])/p.temperature - min(square((time-mean)/spread), 16)
			if gain > best {
				best, bestTime, bestSize = gain, time, size
			}
		}
		if bestSize > 0 {
			f := p.prior.typicalFibre(s, s.side()*at.x, at.y, bestTime)
			f[logSize] += math.Log(max(bestSize, 0.05))
			best -= square((at.x - math.Abs(p.prior.x.mean)) / p.prior.x.spread)
			best -= square((at.y - p.prior.y.mean) / p.prior.y.spread)
			all = append(all, candidate{f, best})
		}
	}
	slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(b.gain, a.gain) })
	var chosen []candidate
	for _, c := range all {
		alike := func(d candidate) bool { return c.apart(d.fibre) < 0.25+math.Abs(d.fibre[atX])/2 }
		if len(chosen) < n && !slices.ContainsFunc(chosen, alike) {
			chosen = append(chosen, c)
		}
	}
	return chosen
}

// match returns the dot products of a residual with the potential at each place (columns) and each sample
// of arrival (rows), and those potentials' squared lengths. Their course in time is that of the placed fibre.
func (b *bank) match(f *field, residual simd.Matrix) (matches simd.Matrix, lengths []float64) {
	v := f.view
	if b.spectra.Cols != b.lengths.Cols {
		b.spectra, b.matches = simd.NewMatrix(residual.Cols, b.lengths.Cols), simd.NewMatrix(v.samples, b.lengths.Cols)
	}
	lengths = make([]float64, len(b.places))
	turned := simd.NewMatrix(2, v.bins)
	for i, factor := range f.factors {
		for bin := range v.bins {
			pair := residual.Row(bin)[2*i:]
			z := times(complex(float64(pair[0]), float64(pair[1]))*cmplx.Conj(factor), 1/v.scales[i])
			turned.Data[bin], turned.Data[v.bins+bin] = float32(real(z)), float32(imag(z))
		}
		simd.Mul(b.spectra.RowRange(2*i, 2*i+2), turned.N(), b.shapes[i])
		for column := range lengths {
			lengths[column] += float64(b.lengths.Row(i)[column]) * real(factor*cmplx.Conj(factor))
		}
	}
	simd.Mul(b.matches, v.basis.N(), b.spectra)
	return b.matches, lengths
}
