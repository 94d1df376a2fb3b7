package estimator

import (
	"bytes"
	"math"
	"os"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/modelfile"
	"github.com/scanemg/scanemg/model"
)

// format1 was made by: scanemg run --units 10000 --features profile --tissue published
// --electrode point --hidden 12 --targets n0,v0,y0 --known z0. Every release must open it.
const format1 = "testdata/format1.model"

func threeFibres(e *Estimator) *electrode.Scan {
	conditions, _ := e.Conditions()
	return must(electrode.NewSolver(conditions.Setup)).Scan(nil, []model.Fibre{
		{X: 0.3, Y: 0.1, Z: 69, Velocity: 4}, {X: 0.5, Y: 0.3, Z: 70, Velocity: 4.1},
		{X: 0.4, Y: 0.2, Z: 71, Velocity: 3.9},
	})
}

func TestFormat1StillGivesItsAnswers(t *testing.T) {
	e := must(Open(format1))
	result := must(e.Estimate(threeFibres(e), map[string]float64{"z0": 70}))
	for name, want := range map[string]Estimate{
		"n0": {3.581, 3, 5}, "v0": {3.952, 3.642, 4.248}, "y0": {0.125, -0.243, 0.454},
	} {
		got := result.Estimates[name]
		if math.Abs(got.Value-want.Value)+math.Abs(got.Low-want.Low)+math.Abs(got.High-want.High) > 0.02 ||
			result.OutOfRange {
			t.Errorf("%s is %v, want %v; warnings %q", name, got, want, result.Warnings)
		}
	}
	if cause := must(e.Estimate(threeFibres(e), map[string]float64{"z0": 90})).Cause; cause != KnownOutside {
		t.Errorf("a z0 of 90 mm gives the cause %q", cause)
	}
	_, err := e.Estimate(threeFibres(e), nil)
	wantError(t, err, "takes z0 as known")
}

func TestAStoredEstimatorGivesTheSameAnswers(t *testing.T) {
	e := must(Train(t.Context(), Options{Hidden: []int{9, 5}, Epochs: 2}, toyShards(1, 300)...))
	read := must(Read(bytes.NewReader(stored(e))))
	before := must(e.Evaluate(t.Context(), toyShards(1, 50)...))
	after := must(read.Evaluate(t.Context(), toyShards(1, 50)...))
	if before.Outcomes[1].Scores() != after.Outcomes[1].Scores() || !bytes.Equal(stored(e), stored(read)) {
		t.Error("storing changes the estimator")
	}
	_, err := read.Estimate(electrode.NewScan(electrode.DefaultGrid()), nil)
	wantError(t, err, "does not know how its features are taken")
}

// withHeader returns the stored estimator with another header, under a sound checksum.
func withHeader(header []byte, version int) ([]byte, error) {
	f := must(modelfile.Open(format1))
	f.Header, f.Version = header, version
	var file bytes.Buffer
	err := f.Write(&file)
	return file.Bytes(), err
}

func TestDamagedAndNewerFilesAreRefused(t *testing.T) {
	sound, header := must(os.ReadFile(format1)), must(modelfile.Open(format1)).Header
	edited := func(old, new string) []byte {
		return must(withHeader(bytes.Replace(header, []byte(old), []byte(new), 1), 1))
	}
	for want, file := range map[string][]byte{
		"truncated":       sound[:len(sound)-1],
		"newer scanemg":   must(withHeader(header, formatVersion+1)),
		"does not fit":    edited(`"features":["`, `"features":["extra","`),
		"positions, not":  edited(`"positions":61`, `"positions":0`),
		"the range of n0": edited(`"name":"n0","range":{"low":1,`, `"name":"n0","range":{"low":21,`),
	} {
		_, err := Read(bytes.NewReader(file))
		wantError(t, err, want)
	}
}

func FuzzHeader(f *testing.F) {
	f.Add([]byte(must(modelfile.Open(format1)).Header))
	scan := threeFibres(must(Open(format1)))
	f.Fuzz(func(t *testing.T, header []byte) {
		file, err := withHeader(header, 1)
		if err != nil {
			return
		}
		e, err := Read(bytes.NewReader(file))
		if err != nil {
			return
		}
		e.Describe()
		result, _ := e.Estimate(scan, map[string]float64{"z0": 70})
		for name, got := range result.Estimates {
			if !(got.Low <= got.Value && got.Value <= got.High) {
				t.Errorf("%s is %v", name, got)
			}
		}
	})
}
