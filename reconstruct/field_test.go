package reconstruct

import (
	"math"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// The values are those of Abramowitz and Stegun's table 9.8.
func TestBessel(t *testing.T) {
	for _, c := range []struct{ z, k0, k1 float64 }{
		{0.1, 2.4270690, 9.8538448}, {1, 0.4210244, 0.6019072}, {5, 0.0036911, 0.0040446}, {30, 0, 0},
	} {
		got := []float32{1, 1}
		fillBessel(got, []float32{0}, math.Log(c.z))
		if !(math.Abs(float64(got[0])-c.k0) <= 2e-5) || !(math.Abs(float64(got[1])+c.z*c.k1) <= 2e-5) {
			t.Errorf("at %g: K₀ and its slope are %v, want %g and %g", c.z, got, c.k0, -c.z*c.k1)
		}
	}
}

// fieldOf returns a field on 4 to 17 ms of a setup's scans, under the setup's conditions.
func fieldOf(setup electrode.Setup, bin int) *field {
	v := newView(electrode.NewScan(setup.Grid), window{80, 256}, bin, 64, spectrum{1, 1})
	start := Start{Setup: setup, Ranges: model.StandardRanges()}
	prior := start.prior()
	f := newField(v, setup, prior.reference)
	f.under(prior.means(), setup.Jitter)
	return f
}

func sourceOf(f model.Fibre, setup electrode.Setup) fibre {
	gain := scene.Scene{Setup: setup}.Get(scene.Gain)
	return fibre{f.X, f.Y, (setup.Z - f.Z) / f.Velocity, math.Log(f.Velocity), math.Log(gain)}
}

// miss returns the RMS of got − want, over that of want. It uses got up.
func miss(got, want simd.Matrix) float64 {
	subtract(got, want)
	return math.Sqrt(power(got) / power(want))
}

func TestFieldAgreesWithTheSolver(t *testing.T) {
	for i := range 40 {
		rng, setup := random.Stream(1, "field", i), electrode.DefaultSetup()
		if i%4 == 0 {
			setup.Shape = electrode.Point
		}
		setup = scene.Realistic(setup).Draw(scene.Scene{Setup: setup}, rng).Setup
		setup.Jitter, setup.Noise = 0, 0
		velocity := 3 + rng.Float64()
		one := model.Fibre{Z: 100 - 10*velocity, Velocity: velocity}
		one.X, one.Y = 0.8*(rng.Float64()-0.5), 2*rng.Float64()-1

		f := fieldOf(setup, 1+i%2)
		got := f.view.newMatrix()
		want := f.view.project(record(t, scene.Scene{Setup: setup}, []model.Fibre{one}, 0).scan)
		f.add(got, 1, sourceOf(one, setup))
		if share := miss(got, want); !(share < 0.015) {
			t.Errorf("%+v in %v: off by %.2g%%", one, setup, 100*share)
		}
	}
}

func TestDerivativesAgreeWithFiniteDifferences(t *testing.T) {
	setup := electrode.DefaultSetup()
	setup.Tail, setup.Band, setup.Cannula = model.Tail{Share: 0.5, Time: 2}, electrode.Band{Low: 20, High: 5000}, 6
	f := fieldOf(setup, 2)
	conditions := f.shared
	conditions[tauExponent] = 0.7
	const jitter, step = 0.02, 0.01
	for _, one := range []fibre{{0.03, 0.21, 9, 1.6, 0.1}, {-0.25, -0.4, 10, 1.2, 0}, {0.9, 1.8, 11, 1, -0.3}} {
		var columns sharedColumns
		for i := range columns {
			columns[i] = f.view.newMatrix()
		}
		own := simd.NewMatrix(fibreParameters, f.view.size())
		f.under(conditions, jitter)
		f.differentiate(own, &columns, one)
		f.differentiateFilters(&columns, f.view.shaped(own.Row(logSize)))

		check := func(name string, parameter int, got simd.Matrix, value *float64, step float64) {
			want, middle := f.view.newMatrix(), *value
			for _, side := range []float64{-1, 1} {
				*value = middle + side*step
				f.under(conditions, jitter)
				f.add(want, float32(side/2/step), one)
			}
			*value = middle
			if share := miss(got, want); !(share < 0.02) {
				t.Errorf("%v: the derivative in %s parameter %d is off by %.2g%%", one, name, parameter, 100*share)
			}
		}
		for i := range one {
			check("its own", i, f.view.shaped(own.Row(i)), &one[i], step*fibreScales[i])
		}
		for i := range columns {
			check("the shared", i, columns[i], &conditions[i], 10*step*sharedScales[i])
		}
	}
}

// With the right weights, jitter and noise together have a variance of one. Without, jitter dwarfs the noise.
func TestWeightsWhitenJitter(t *testing.T) {
	setup := electrode.DefaultSetup()
	setup.Jitter, setup.Noise = 0.03, 1
	setup.Gain = 0.2
	fibres := []model.Fibre{{X: 0.1, Z: 62, Velocity: 4}, {X: -0.15, Y: 0.2, Z: 61, Velocity: 4}}
	sources := []fibre{sourceOf(fibres[0], setup), sourceOf(fibres[1], setup)}
	f := fieldOf(setup, 1)
	residual := f.view.project(record(t, scene.Scene{Setup: setup}, fibres, 0).scan)
	f.add(residual, -1, sources...)
	before := power(residual) / float64(f.view.size())

	var w weights
	w.build(f, sources, scatter{jitter: setup.Jitter})
	w.apply(flat(residual))
	if after := power(residual) / float64(f.view.size()); before < 10 || !(math.Abs(after-1) <= 0.1) {
		t.Errorf("the variance is %.3g without weights and %.3g with them, want far more than 1, and 1", before, after)
	}
}

func TestNoiseSpectrumShowsTheBand(t *testing.T) {
	setup := electrode.DefaultSetup()
	unit := model.DefaultUnit().Fibres(nil, random.Stream(1, "noise", 0))
	white := measureNoise(record(t, scene.Scene{Setup: setup}, unit, 0).scan, 2, 0)
	if got := white.at(0.1); !(math.Abs(got/(25.0/2)-1) <= 0.06) {
		t.Errorf("the mean of two traces with 5 µV of noise has a power of %g", got)
	}
	setup.Band.High = 4000
	band := measureNoise(record(t, scene.Scene{Setup: setup}, unit, 0).scan, 1, 0)
	if got := band.at(4000/setup.Grid.Rate) / band.at(0.05); !(math.Abs(got-0.5) <= 0.1) {
		t.Errorf("the band's edge passes %g of the power, want half", got)
	}
}
