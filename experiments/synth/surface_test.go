package synth

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/model"
)

func smallSurface(tasks ...Task) Surface {
	s := DefaultSurface()
	s.Muscle.Units, s.Muscle.Fibres, s.Tasks, s.Trials, s.Duration, s.EffortSpread = 40, 40, tasks, 1, 2, 0
	return s
}

func TestSurfaceAmplitudeGrowsWithForce(t *testing.T) {
	s := smallSurface(Task{"rest", []float64{0}}, Task{"a", []float64{5}},
		Task{"b", []float64{15}}, Task{"c", []float64{40}}, Task{"d", []float64{100}})
	s.Amplifier.Band, s.Amplifier.Noise = electrode.Band{}, 0.1
	items := itemsOf(t, s, 1)
	expectNear(t, "the RMS at rest", items[0].rms(), items[0].Truth.Noise, 0.05)
	for i := 1; i < len(items); i++ {
		if weaker, stronger := items[i-1].rms(), items[i].rms(); stronger < 1.2*weaker {
			t.Errorf("%s has %g µV RMS, after %g", items[i].Name, stronger, weaker)
		}
		x := items[i].Recording.Channels[0].Samples
		if share := powerWithin(t, x, s.Rate, 20, 450) / stat.Variance(x, nil); share < 0.9 {
			t.Errorf("%s has only %.2f of its power from 20 to 450 Hz", items[i].Name, share)
		}
	}
}

func TestCrosstalkFallsWithDistance(t *testing.T) {
	channels := itemsOf(t, smallSurface(Task{"last", []float64{0, 0, 60}}), 1)[0].Recording.Channels
	far := stat.StdDev(channels[0].Samples, nil)
	next := stat.StdDev(channels[1].Samples, nil)
	own := stat.StdDev(channels[2].Samples, nil)
	if !(far < next && next > 0.05*own && next < 0.6*own) {
		t.Errorf("the channels have %g, %g and %g µV RMS when only the last muscle works", far, next, own)
	}
}

// The reference leaves the section as it is, and gives each fibre a mirror image above the skin.
func TestSurfacePotentialIsThatOfFibresAndTheirImages(t *testing.T) {
	muscle, montage := smallSurface().Muscle, defaultMontage()
	muscle.Tail.Share, montage.Shift, montage.Distance = 0, 0, model.Range{Low: 25, High: 25}
	l, err := montage.newLimb(muscle, 2, surfaceRate, random.Stream(1, "test", 0))
	if err != nil {
		t.Fatal(err)
	}
	const unit = 30
	skin, pool := muscle.Width/2+l.fat, l.muscles[1].pool
	var fibres []model.Fibre
	for _, f := range pool.Units[unit].Fibres {
		f.X += muscle.Width + montage.Gap
		image := f
		image.Y = 2*skin - f.Y
		fibres = append(fibres, f, image)
	}
	for channel, got := range l.muscles[1].potential(unit) {
		setup := electrode.Setup{
			Grid: potentialGrid(pool, montage.Tissue, surfaceRate), X: float64(channel) * (muscle.Width + montage.Gap),
			FibreLength: muscle.Length, Shape: electrode.Point, Tissue: montage.Tissue,
		}
		setup.Grid.First = skin
		var pair [2]*electrode.Scan
		for i, z := range []float64{85, 105} {
			setup.Z = z
			solver, err := electrode.NewSolver(setup)
			if err != nil {
				t.Fatal(err)
			}
			pair[i] = solver.Scan(nil, fibres)
		}
		for i, value := range got.values {
			if want := float64(pair[0].At(i, 0) - pair[1].At(i, 0)); !(math.Abs(value-want) <= 0.02*pair[0].Peak()) {
				t.Fatalf("channel %d, sample %d: got %g µV, want %g", channel, i, value, want)
			}
		}
	}
}
