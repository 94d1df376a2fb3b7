//go:build acceptance

package reconstruct

import (
	"archive/zip"
	"cmp"
	"encoding/binary"
	"flag"
	"io/fs"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/internal/testenv"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

var units = flag.Int("units", 0, "scans in each test of a floor (default a few)")

// atLeast fails if a share is below its floor. The default few scans tell a share only roughly, so
// they fail only if it is below by more than chance. Fibres of one scan are alike: they count half.
func atLeast(t *testing.T, name string, got tally, floor float64) {
	t.Helper()
	var chance float64
	if *units == 0 {
		chance = z90 * math.Sqrt(2*floor*(1-floor)/float64(got.all))
	}
	if !(got.share() >= floor-chance) {
		t.Errorf("%s: %v, want %.0f%%", name, got, 100*floor)
	}
}

// A unitScore holds, for each parameter, the truths, our estimates and the start's.
type unitScore struct {
	truths, ours, starts [8][]float64
	covered              [8]tally
}

func (s *unitScore) add(unit model.Unit, start Start, r Result) {
	for _, p := range model.Parameters() {
		own := cmp.Or(r.Estimates[p.String()], start.estimate(p))
		s.truths[p], s.ours[p] = append(s.truths[p], unit.Get(p)), append(s.ours[p], own.Value)
		s.starts[p] = append(s.starts[p], start.estimate(p).Value)
		s.covered[p].add(holds(own, unit.Get(p)))
	}
}

func (s *unitScore) r2(p model.Parameter) (ours, start float64) {
	return stat.RSquaredFrom(s.ours[p], s.truths[p], nil), stat.RSquaredFrom(s.starts[p], s.truths[p], nil)
}

// fitAll fits so many trials, or as many as the flag says, and logs the scores.
func fitAll(t *testing.T, few int, e *estimator.Estimator, wide Start, draw func(i int) trial) (s score, u unitScore) {
	for i := range cmp.Or(*units, few) {
		tr := draw(i)
		start := startOf(t, e, wide, tr.scan)
		r := mustFit(t, tr.scan, start)
		s.add(tr, r)
		u.add(tr.scene.Unit, start, r)
	}
	t.Log(s)
	for _, p := range model.Parameters() {
		ours, start := u.r2(p)
		t.Logf("%v: R² %.3f, the start's %.3f; covered %v", p, ours, start, u.covered[p])
	}
	return s, u
}

func TestIdealFloors(t *testing.T) {
	draw := func(i int) trial { return drawTrial(t, wideStart(), "floors", i) }
	s, u := fitAll(t, 24, openEstimator(t, *idealModel), wideStart(), draw)
	for band, floor := range []float64{0.95, 0.85, 0.62} {
		atLeast(t, "found", s.found[band], floor)
	}
	atLeast(t, "resolved fibres that are true", s.genuine, 0.9)
	atLeast(t, "explained", s.explained, 0.85)
	for _, covered := range s.covered {
		atLeast(t, "covered", covered, 0.8)
	}
	for _, p := range []model.Parameter{model.DZ, model.CoV} {
		if ours, network := u.r2(p); !(ours > network) {
			t.Errorf("R² of %v is %.3f, and the network's %.3f", p, ours, network)
		}
	}
}

func TestSpoiledScansAreNotExplained(t *testing.T) {
	e := openEstimator(t, *idealModel)
	for name, spoil := range map[string]func(*electrode.Scan, int){
		"inverted": func(scan *electrode.Scan, _ int) { scan.Scale(-1) },
		"second unit": func(scan *electrode.Scan, i int) {
			silent := wideStart()
			silent.Setup.Noise = 0
			addScan(scan, drawTrial(t, silent, "second unit", i).scan)
		},
	} {
		t.Run(name, func(t *testing.T) {
			var refused tally
			for i := range cmp.Or(*units, 3) {
				scan := drawTrial(t, wideStart(), "floors", i).scan
				spoil(scan, i)
				refused.add(!mustFit(t, scan, startOf(t, e, wideStart(), scan)).Explained)
			}
			t.Log("not explained:", refused)
			atLeast(t, "not explained", refused, 0.9)
		})
	}
}

func TestRealisticFloors(t *testing.T) {
	for name, draw := range map[string]func(i int) trial{
		"own":     func(i int) trial { return drawTrial(t, realisticStart(), "floors", i) },
		"foreign": func(i int) trial { return foreign(t, drawTrial(t, wideStart(), "foreign floors", i), i) },
	} {
		t.Run(name, func(t *testing.T) {
			s, _ := fitAll(t, 3, openEstimator(t, *realisticModel), realisticStart(), draw)
			atLeast(t, "resolved fibres that are true", s.genuine, 0.8)
		})
	}
}

// readArray returns the values of an array in an npz file, which must be of that type, little-endian and in C order.
func readArray[T int32 | float64](t *testing.T, files fs.FS, name string) []T {
	data, err := fs.ReadFile(files, name+".npy")
	if err != nil {
		t.Fatal(err)
	}
	data = data[10+binary.LittleEndian.Uint16(data[8:]):]
	values := make([]T, len(data)/binary.Size(T(0)))
	if _, err := binary.Decode(data, binary.LittleEndian, values); err != nil {
		t.Fatal(err)
	}
	return values
}

func TestOutsideFloor(t *testing.T) {
	file, err := zip.OpenReader(testenv.Path(t, "reference/outside/emgsim-concentric.npz"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	values := readArray[int32](t, file, "scans")
	parameters, fibres := readArray[float64](t, file, "parameters"), readArray[float64](t, file, "fibres")
	if *units > len(parameters)/8 {
		t.Skipf("there are only %d scans", len(parameters)/8)
	}
	s, _ := fitAll(t, 4, openEstimator(t, *realisticModel), realisticStart(), func(i int) trial {
		setup := electrode.DefaultSetup()
		tr := trial{scene: scene.Scene{Setup: setup}, scan: electrode.NewScan(setup.Grid)}
		for _, p := range model.Parameters() {
			tr.scene.Unit.Set(p, parameters[8*i+int(p)])
		}
		for rest := fibres; len(rest) > 0; rest = rest[5:] {
			if rest[0] == float64(i) {
				tr.fibres = append(tr.fibres, model.Fibre{X: rest[1], Y: rest[2], Z: rest[3], Velocity: rest[4]})
			}
		}
		for sample := range setup.Grid.Samples {
			row := tr.scan.Row(sample)
			for position := range row {
				row[position] = float32(values[(i*setup.Grid.Samples+sample)*len(row)+position])
			}
		}
		simd.AddNoise(matrixOf(tr.scan).Data, float32(setup.Noise), random.Stream(1, "outside", i))
		return tr
	})
	atLeast(t, "resolved fibres that are true", s.genuine, 0.8)
}

// foreign records a trial's fibres again by physics that the fit does not have: an action potential of another
// shape, whose length and not whose duration is fixed; sizes that go only roughly with the velocity; and a
// core that weighs its middle more.
func foreign(t testing.TB, tr trial, seed int) trial {
	rng := random.Stream(1, "foreign", seed)
	power, second, middle := -2*rng.Float64(), 0.3*rng.Float64(), 0.2*rng.Float64()
	scan := record(t, tr.scene, nil, seed).scan
	for i, f := range tr.fibres {
		size := math.Pow(f.Velocity/3.7, power) * math.Exp(0.05*rng.NormFloat64())
		for _, part := range []struct {
			shape       electrode.Shape
			tau, weight float64
		}{
			{electrode.Concentric, 1, 1 - second - middle},
			{electrode.Concentric, 1.6, second},
			{electrode.Point, 1, middle},
		} {
			s := tr.scene
			s.TauExponent, s.Setup.Noise, s.Setup.Shape = 0, 0, part.shape
			s.Setup.Tissue.Tau = 0.125 * part.tau * 3.7 / f.Velocity
			s.Setup.Gain, s.Setup.Cannula = size*part.weight*s.Get(scene.Gain), 0
			addScan(scan, record(t, s, []model.Fibre{f}, 100*seed+i).scan)
		}
	}
	return trial{tr.scene, tr.fibres, scan}
}

// addScan adds b to a.
func addScan(a, b *electrode.Scan) {
	values, _ := a.Raw()
	more, _ := b.Raw()
	for i := range values {
		values[i] += more[i]
	}
}
