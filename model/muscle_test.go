package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func muscleStream(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 8)) }

// averagePool returns the default muscle of a person who does not differ from the mean.
func averagePool(seed uint64) *Pool {
	muscle := DefaultMuscle()
	muscle.Variation = 0
	return muscle.Pool(muscleStream(seed))
}

func diametersOf(p *Pool) (diameters []float64) {
	for _, unit := range p.Units {
		for _, f := range unit.Fibres {
			diameters = append(diameters, f.Diameter())
		}
	}
	return diameters
}

func expectNear(t *testing.T, name string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %.5g, want %.5g within %g%%", name, got, want, 100*share)
	}
}

func TestPoolIsAsSet(t *testing.T) {
	pool := averagePool(1)
	muscle, first, last := pool.Muscle, pool.Units[0], pool.Units[len(pool.Units)-1]
	diameters := diametersOf(pool)
	mean, deviation := stat.MeanStdDev(diameters, nil)
	expectNear(t, "the number of fibres", float64(len(diameters)), 120*200, 0.001)
	expectNear(t, "the mean diameter", mean, 0.055, 0.002)
	expectNear(t, "its spread", deviation/mean, muscle.DiameterSpread, 0.02)
	expectNear(t, "the range of thresholds", last.Threshold/first.Threshold, 30, 1e-9)
	expectNear(t, "the range of sizes", float64(len(last.Fibres))/float64(len(first.Fibres)), muscle.SizeRange, 0.02)
	expectNear(t, "the last territory", 2*last.Territory.Radius, muscle.Territory.High, 1e-9)
	for i, unit := range pool.Units {
		if i > 0 {
			expectNear(t, "a threshold over the one before",
				unit.Threshold/pool.Units[i-1].Threshold, math.Pow(30, 1.0/119), 1e-9)
		}
		if !muscle.Jitter.Contains(unit.Jitter) {
			t.Errorf("unit %d has a jitter of %g ms", i, unit.Jitter)
		}
		for _, f := range unit.Fibres {
			onBranch := slices.ContainsFunc(unit.Branches, func(b Branch) bool {
				return math.Hypot(f.X-b.X, f.Y-b.Y) <= b.Radius && math.Abs(f.Z-b.Z) <= muscle.ZoneWidth/2
			})
			inside := math.Hypot(f.X-unit.Territory.X, f.Y-unit.Territory.Y) <= unit.Territory.Radius &&
				math.Hypot(f.X, f.Y) <= muscle.Width/2
			if !onBranch || !inside || f.Validate() != nil {
				t.Fatalf("unit %d has the stray fibre %+v", i, f)
			}
		}
	}
}

func TestDischargesHaveTheRateAndSpreadAsSet(t *testing.T) {
	firing := DefaultMuscle().Firing
	first := 50.0 / 30
	for _, c := range []struct{ threshold, drive, rate, cov float64 }{
		{10, 10, 8, 0.2}, {first, 100, 45, 0.2}, {first, (100 + first) / 2, 26.5, 0.1}, {20, 20, 8, 0.3},
	} {
		firing.CoV = c.cov
		times := firing.Discharges(c.threshold, func(float64) float64 { return c.drive }, 0, 1000, muscleStream(2))
		var intervals []float64
		for i := 1; i < len(times); i++ {
			intervals = append(intervals, times[i]-times[i-1])
		}
		mean, deviation := stat.MeanStdDev(intervals, nil)
		expectNear(t, "the rate", 1/mean, c.rate, 0.01)
		expectNear(t, "the intervals' spread", deviation/mean, c.cov, 0.03)
		if shortest := slices.Min(intervals); shortest < firing.Refractory/1000-1e-9 {
			t.Errorf("an interval of %g s is within the refractory time", shortest)
		}
	}
}

func TestARampRecruitsAUnitAtItsThreshold(t *testing.T) {
	firing := DefaultMuscle().Firing
	ramp := func(time float64) float64 { return 10 * time }
	expectNear(t, "the first discharge", firing.Discharges(30, ramp, 0, 10, muscleStream(3))[0], 3, 0.002)
	if times := firing.Discharges(30, ramp, 0, 2.9, muscleStream(3)); len(times) > 0 {
		t.Errorf("a unit below its threshold fires at %v", times)
	}
}

func TestDriveIsTheInverseOfForce(t *testing.T) {
	pool := averagePool(4)
	for _, drive := range []float64{0, 3, 20, 90} {
		expectNear(t, "the drive", pool.Drive(pool.Force(drive)), drive, 0.001)
	}
	expectNear(t, "the drive for too great a force", pool.Drive(2*pool.Force(100)), 100, 0)
}

// recruitment returns how many units fire for a force, and their mean rate.
func recruitment(p *Pool, force float64) (units int, rate float64) {
	drive := p.Drive(force)
	for _, unit := range p.Units {
		if own := p.Muscle.Firing.rate(unit.Threshold, drive); own > 0 {
			units, rate = units+1, rate+own
		}
	}
	return units, rate / float64(units)
}

func TestNeuropathyLeavesFewerLargerFasterUnits(t *testing.T) {
	force := averagePool(5).Force(30)
	units, rate := recruitment(averagePool(5), force)
	size := 200.0
	for _, severity := range []float64{0.5, 1} {
		pool := averagePool(5)
		pool.Neuropathy(severity, muscleStream(6))
		d := pool.Muscle.Denervation
		expectNear(t, "the number of units", float64(len(pool.Units)), 120*(1-severity*d.UnitLoss), 0.02)
		fewer, faster := recruitment(pool, force)
		larger := float64(len(diametersOf(pool))) / float64(len(pool.Units))
		if fewer >= units || faster <= rate || larger < 1.3*size {
			t.Errorf("at severity %g, %d units of %.0f fibres fire at %.1f Hz, after %d of %.0f at %.1f Hz",
				severity, fewer, larger, faster, units, size, rate)
		}
		if least := pool.Muscle.Jitter.Low * (1 + severity*(d.Jitter-1)); pool.Units[0].Jitter < least {
			t.Errorf("the jitter is %g ms, under %g", pool.Units[0].Jitter, least)
		}
		units, rate, size = fewer, faster, larger
	}
}

func TestSurvivorsAdoptOnlyNearOrphansAndOnlySoMany(t *testing.T) {
	pool := averagePool(7)
	var orphans []Fibre
	for _, unit := range pool.Units[60:] {
		orphans = append(orphans, unit.Fibres...)
	}
	pool.Units = pool.Units[:60]
	before := slices.Clone(pool.Units)
	pool.adopt(orphans, muscleStream(8))
	full := 0
	for i, unit := range pool.Units {
		own := before[i].Fibres
		switch most := len(own) * 3 / 2; {
		case len(unit.Fibres) > most:
			t.Errorf("unit %d grew from %d to %d fibres", i, len(own), len(unit.Fibres))
		case len(unit.Fibres) == most:
			full++
		}
		for _, f := range unit.Fibres[len(own):] {
			if !slices.ContainsFunc(own, func(g Fibre) bool { return math.Hypot(f.X-g.X, f.Y-g.Y) <= 0.15 }) {
				t.Fatalf("unit %d adopted a fibre out of its reach", i)
			}
		}
	}
	if full < 50 {
		t.Errorf("among so many orphans, only %d of 60 units grew as far as they can", full)
	}
}

func TestFibreIndexFindsWhatASearchFinds(t *testing.T) {
	pool := averagePool(9)
	index := newFibreIndex(pool, 0.15)
	for _, f := range pool.Units[30].Fibres {
		var want []int
		for i, unit := range pool.Units {
			for _, g := range unit.Fibres {
				if math.Hypot(f.X-g.X, f.Y-g.Y) <= 0.15 {
					want = append(want, i)
				}
			}
		}
		if got := slices.Sorted(slices.Values(index.near(nil, f))); !slices.Equal(got, want) {
			t.Fatalf("near %+v: got the units %v, want %v", f, got, want)
		}
	}
}

func TestMyopathyThinsUnitsAndRecruitsMore(t *testing.T) {
	force := averagePool(10).Force(8)
	units, _ := recruitment(averagePool(10), force)
	for _, severity := range []float64{0.5, 1} {
		pool := averagePool(10)
		pool.Myopathy(severity, muscleStream(11))
		w, logs := pool.Muscle.Wasting, diametersOf(pool)
		for i, diameter := range logs {
			logs[i] = math.Log(diameter)
		}
		mean, deviation := stat.MeanStdDev(logs, nil)
		expectNear(t, "the number of fibres", float64(len(logs)), 24_000*(1-severity*w.FibreLoss), 0.03)
		expectNear(t, "the median diameter", math.Exp(mean), 0.055*(1-severity*w.Atrophy), 0.015)
		expectNear(t, "the spread of diameters", deviation,
			math.Hypot(pool.Muscle.DiameterSpread, severity*w.DiameterSpread), 0.03)
		more, _ := recruitment(pool, force)
		if more <= units {
			t.Errorf("at severity %g, %d units give the force that took %d", severity, more, units)
		}
		units = more
	}
}

func TestTailMatchesItsResponseToARamp(t *testing.T) {
	const interval = 0.05
	tail, potential := Tail{Share: 0.6, Time: 2}, make([]float64, 200)
	for i := range potential {
		potential[i] = float64(i) * interval
	}
	tail.Apply(potential, interval)
	for i, got := range potential {
		time := float64(i) * interval
		expectNear(t, "the response", got, time-tail.Share*tail.Time*(1-math.Exp(-time/tail.Time)), 1e-9)
	}
}

func TestImpossibleMusclesAreRefused(t *testing.T) {
	if err := DefaultMuscle().Validate(); err != nil {
		t.Fatal(err)
	}
	for want, spoil := range map[string]func(*Muscle){
		"number of units is 0":  func(m *Muscle) { m.Units = 0 },
		"which is reversed":     func(m *Muscle) { m.Territory = Range{8, 2} },
		"territories' width":    func(m *Muscle) { m.Width = 3 },
		"diameter (mm) is 55":   func(m *Muscle) { m.Diameter = 55 },
		"is NaN":                func(m *Muscle) { m.Tail.Share = math.NaN() },
		"refractory time":       func(m *Muscle) { m.Firing.Refractory = 50 },
		"past the limit":        func(m *Muscle) { m.Units, m.Fibres = 5000, 5000 },
		"lost in neuropathy is": func(m *Muscle) { m.Denervation.UnitLoss = 1 },
	} {
		muscle := DefaultMuscle()
		spoil(&muscle)
		if err := muscle.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
