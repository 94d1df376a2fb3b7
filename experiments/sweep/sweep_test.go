package sweep

import (
	"bytes"
	"context"
	"errors"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/model"
)

func testPlan(t *testing.T, repeats int, axes ...string) Plan {
	t.Helper()
	plan := Plan{
		Setup:    electrode.DefaultSetup(),
		Features: features.ProfileSet,
		Unit:     model.DefaultUnit(),
		Repeats:  repeats,
		Seed:     3,
	}
	for _, text := range axes {
		axis, err := ParseAxis(text)
		if err != nil {
			t.Fatal(err)
		}
		plan.Vary = append(plan.Vary, axis)
	}
	return plan
}

func globalPlan(samples int) Plan {
	return Plan{
		Setup:    electrode.DefaultSetup(),
		Features: features.ProfileSet,
		Global:   &Global{model.StandardRanges(), samples},
		Seed:     3,
	}
}

func mustRun(t *testing.T, plan Plan) *Result {
	t.Helper()
	result, err := Run(t.Context(), plan, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func (r *Result) of(feature string) Response {
	return r.Features[slices.IndexFunc(r.Features, func(f Response) bool { return f.Feature == feature })]
}

// stored simulates the plan in pieces that end at the given rows, and returns its Arrow file.
func stored(t *testing.T, plan Plan, workers int, ends ...int) []byte {
	t.Helper()
	var file bytes.Buffer
	schema, _ := plan.Schema()
	writer, err := datasets.NewWriter(&file, schema)
	first := 0
	for _, end := range append(ends, plan.Rows()) {
		err = errors.Join(err, plan.Simulate(t.Context(), first, end, Options{Workers: workers}, writer.Write))
		first = end
	}
	if err := errors.Join(err, writer.Close()); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestRowsDependOnThePlanAlone(t *testing.T) {
	for _, plan := range []Plan{testPlan(t, 40, "rate=10000,20000", "electrode"), globalPlan(minSamples)} {
		if !bytes.Equal(stored(t, plan, 1), stored(t, plan, 3, 7, 7, 133)) {
			t.Error("pieces on three workers gave another table")
		}
	}
}

func TestTheSavedTableGivesTheSameResult(t *testing.T) {
	for _, plan := range []Plan{
		testPlan(t, 4, "tissue", "r0"), testPlan(t, 1, "dz=1,2,8", "cov"), globalPlan(minSamples),
	} {
		result, folder := mustRun(t, plan), t.TempDir()
		for _, name := range []string{"units.arrow", "units.csv"} {
			if err := result.Save(Files{Folder: folder}, name); err != nil {
				t.Fatal(err)
			}
			table, err := datasets.Read(filepath.Join(folder, name))
			if err != nil {
				t.Fatal(err)
			}
			again, err := Analyse(table)
			if err != nil {
				t.Fatal(err)
			}
			again.table = result.table
			if !reflect.DeepEqual(again, result) {
				t.Errorf("%s of %s gives another result", name, result.variedNames())
			}
		}
	}
}

func TestFirstFormatStillOpens(t *testing.T) {
	table, err := datasets.Read(filepath.Join("testdata", "format1.csv"))
	if err != nil {
		t.Fatal(err)
	}
	result, err := Analyse(table)
	if err != nil {
		t.Fatal(err)
	}
	if effect := result.of("max_time").Effects[0]; effect.Setting != "v0" || effect.Explained < 0.9 {
		t.Errorf("got %+v", effect)
	}
}

func TestADamagedTableIsRefused(t *testing.T) {
	for want, damage := range map[string]func(*datasets.Table){
		"not that of a sweep":     func(table *datasets.Table) { table.Kind = "units" },
		"settings cannot be used": func(table *datasets.Table) { table.Settings = []byte(`{"features": "profile"}`) },
		"the whole sweep has 4":   func(table *datasets.Table) { table.Resize(3) },
		"should have n0 = 1":      func(table *datasets.Table) { slices.Reverse(table.Float64s(1)) },
		"row 2 of the sweep has":  func(table *datasets.Table) { table.Float32s(2)[1] = float32(math.NaN()) },
	} {
		table := mustRun(t, testPlan(t, 2, "n0=1,3")).table
		damage(table)
		if _, err := Analyse(table); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// With one fibre, no scatter and no noise, the amplitude is proportional to the tissue's A.
func TestAKnownResponse(t *testing.T) {
	plan := testPlan(t, 2, "tissue-a=10,30", "tissue")
	plan.Unit, plan.Setup.Noise = model.Unit{N0: 1, V0: 3.5, Z0: 70, X0: 0.3}, 0
	result := mustRun(t, plan)
	groups := result.Groups("max_amplitude")
	for i, low := range groups[0] {
		if ratio := groups[1][i] / low; !(math.Abs(ratio-3) <= 1e-4) {
			t.Errorf("tripling A multiplies the amplitude by %g", ratio)
		}
	}
	if got := result.of("max_amplitude").explained(); !(math.Abs(got-1) <= 1e-9) {
		t.Errorf("without chance, the settings explain %g", got)
	}
	if !slices.Contains(result.Constant, "positive_maxima") {
		t.Errorf("the constant features are %v", result.Constant)
	}
}

func TestEverySettingReachesTheScan(t *testing.T) {
	values := map[string]string{
		"cannula": "0,10", "needle-x": "0,1", "needle-z": "90,100", "fibre-length": "101,140",
		"step": "0.05,0.3", "rate": "5000,20000", "band-low": "0,500",
		"band-high": "0,1000", "noise": "0,50", "tissue-a": "50,96",
		"tissue-tau": "0.1,0.2", "tissue-k": "1,5", "tissue-c": "0.1,0.2",
		"gain": "1,2", "tau": "0.1,0.2", "tau-exponent": "0,1",
		"anisotropy": "1,5", "tail": "0,0.5", "tail-decay": "1,3",
		"jitter": "0,0.03", "clearance": "0,0.2", "branches": "1,3", "branch-spread": "0,4", "background": "0,5",
		"hum": "0,10", "wander": "0,10",
	}
	for _, name := range Settings() {
		plan := testPlan(t, 1, strings.TrimSuffix(name+"="+values[name], "="))
		a, _ := plan.situation(0)
		b, _ := plan.situation(1)
		if err := plan.Validate(); err != nil || a == b {
			t.Errorf("%s changes nothing, or gives %v", name, err)
		}
		grid, usual := a.setup.Grid, electrode.DefaultGrid()
		if grid.Position(grid.Positions-1) != usual.Position(usual.Positions-1) ||
			grid.Time(grid.Samples) != usual.Time(usual.Samples) {
			t.Errorf("%s changes the scan's extent to %v", name, grid)
		}
	}
}

func TestGlobalSweepFindsThePhysics(t *testing.T) {
	result := mustRun(t, globalPlan(150))
	for feature, want := range map[string]string{"max_time": "v0", "max_position": "y0"} {
		if got := result.of(feature).Indices[0]; got.Parameter != want || got.Total.Low < 0.3 {
			t.Errorf("%s is led by %+v, want %s", feature, got, want)
		}
	}
	if got := result.of("max_time").indicesOf(model.Y0).Total; got.High > 0.1 {
		t.Errorf("y0 has a total index of %+v for the time", got)
	}
}

func TestBadPlansAreRefusedBeforeAnyWork(t *testing.T) {
	fixed := globalPlan(100)
	for p := range fixed.Global.Ranges {
		fixed.Global.Ranges[p].High = fixed.Global.Ranges[p].Low
	}
	for want, plan := range map[string]Plan{
		"one or two settings, not 0":        testPlan(t, 1),
		"one or two settings, not 3":        testPlan(t, 1, "n0", "r0", "v0"),
		"varied twice":                      testPlan(t, 1, "n0", "n0=2,4"),
		"at least one repeat":               testPlan(t, 0, "n0"),
		"too large: it has 100000000 units": testPlan(t, 100, "noise=1:1000:1", "n0=1:1000:1"),
		"give fewer values or repeats":      testPlan(t, math.MaxInt, "n0", "r0"),
		"fibres in all":                     testPlan(t, 100_000, "n0=50000,100000"),
		"at z0=150: z0 and dz put":          testPlan(t, 1, "z0=70,150"),
		"at cannula=5 and electrode=point":  testPlan(t, 1, "cannula=0,5", "electrode"),
		"at step=0: the step":               testPlan(t, 1, "step=0,0.1"),
		"at rate=0: a scan's sampling rate": testPlan(t, 1, "rate=0,1000"),
		"at least 30 samples":               globalPlan(2),
		"give fewer samples":                globalPlan(math.MaxInt),
		"nothing varies":                    fixed,
	} {
		progress := func(string, int, int) { t.Errorf("%s: work began", want) }
		_, err := Run(t.Context(), plan, Options{Progress: progress})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCancellingStopsTheWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := Run(ctx, testPlan(t, 10_000, "n0"), Options{Progress: func(string, int, int) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
