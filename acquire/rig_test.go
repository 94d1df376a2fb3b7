package acquire

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/scanemg/scanemg/electrode"
)

// A shape is a spike as a function of time over its width. It peaks at 0 with a size of 1.
type shape func(u float64) float64

func triphasic(u float64) float64 { return (u*u - 1) * math.Exp(-u*u/2) }

func biphasic(u float64) float64 {
	return -(u + 1) * math.Exp(0.5-(u+1)*(u+1)/2) * (1 + 0.1*math.Tanh(u+1))
}

func twoFibres(u float64) float64 { return triphasic(u) + 0.8*triphasic(u-9) }

// A rig makes recordings from closed forms, and shares no code with the simulator.
type rig struct {
	rate             float64
	positions, each  int
	spike, second    shape
	width            float64 // ms
	size, secondSize float64 // of the trigger's spike; of the second unit's, over that
	noise            float64 // on the trigger, over the spike's size
	drift            float64 // the factor by which the spike has grown at the end
	firing, spread   float64 // Hz; the intervals' coefficient of variation
}

func usualRig() rig {
	return rig{
		rate: 10_000, positions: 61, each: 1, spike: triphasic, second: biphasic, width: 0.25,
		size: 1000, secondSize: 0.5, noise: 0.02, drift: 1, firing: 10, spread: 0.15,
	}
}

// unitAt is the scanned unit's potential in µV, at a position in mm and a time in ms from the trigger.
func unitAt(y, t float64) float64 {
	return 600*triphasic((t-3)/0.4)/(1+square((y+0.4)/0.3)) + 400*triphasic((t-5)/0.5)/(1+square((y-0.6)/0.4))
}

func (r rig) position(i int) float64 { return tidy(0.05 * float64(i/r.each-(r.positions-1)/2)) }

// add adds a function of the time in ms from an instant in seconds.
func (r rig) add(x []float64, at float64, f func(ms float64) float64) {
	const reach = 0.012 // s
	for i := max(int((at-reach)*r.rate), 0); i < min(int((at+reach)*r.rate), len(x)); i++ {
		x[i] += f(1000 * (float64(i)/r.rate - at))
	}
}

func (r rig) train(rng *rand.Rand, frequency float64, n int) (times []float64) {
	for time := 0.1 + 0.1*rng.Float64(); len(times) < n; time += max(1+r.spread*rng.NormFloat64(), 0.4) / frequency {
		times = append(times, time)
	}
	return times
}

// record returns a take with a position channel, and the times of its discharges.
func (r rig) record(seed uint64) (Take, []float64) {
	rng := rand.New(rand.NewPCG(seed, 14))
	times := r.train(rng, r.firing, r.positions*r.each)
	duration := times[len(times)-1] + 0.1
	n := int(duration * r.rate)
	trigger, needle, position := make([]float64, n), make([]float64, n), make([]float64, n)
	for i, time := range times {
		size := r.size * math.Pow(r.drift, time/duration) * (1 + 0.03*rng.NormFloat64())
		r.add(trigger, time, func(ms float64) float64 { return size * r.spike(ms/r.width) })
		r.add(needle, time, func(ms float64) float64 { return unitAt(r.position(i), ms) })
	}
	for _, time := range r.train(rng, 1.3*r.firing, 2*len(times)) {
		size := r.secondSize * r.size * math.Pow(r.drift, min(time/duration, 1))
		r.add(trigger, time, func(ms float64) float64 { return size * r.second(ms/r.width) })
		r.add(needle, time, func(ms float64) float64 { return 300 * biphasic(ms/0.6) })
	}
	for i := range n {
		trigger[i] += r.noise * r.size * rng.NormFloat64()
		needle[i] += 5 * rng.NormFloat64()
		passed, _ := slices.BinarySearch(times, float64(i)/r.rate-0.025)
		position[i] = r.position(min(passed, len(times)-1))
	}
	return Take{
		Name:     "rig",
		Trigger:  electrode.Channel{Name: "trigger", Rate: r.rate, Samples: trigger},
		Needle:   electrode.Channel{Name: "needle", Unit: "µV", Rate: r.rate, Samples: needle},
		Position: electrode.Channel{Name: "position", Unit: "mm", Rate: r.rate, Samples: position},
	}, times
}

// score counts the true times that have no found one within a millisecond, and the found ones that have no true one.
func score(found, truth []float64) (missed, wrong int) {
	strays := func(times, among []float64) (count int) {
		for _, time := range times {
			if next, _ := slices.BinarySearch(among, time-0.001); next == len(among) || among[next] > time+0.001 {
				count++
			}
		}
		return count
	}
	return strays(truth, found), strays(found, truth)
}

// hardRigs differ from the usual one in all that another laboratory's might.
var hardRigs = map[string]func(*rig){
	"usual":               func(*rig) {},
	"upward, in volts":    func(r *rig) { r.size = -2e-3 },
	"biphasic":            func(r *rig) { r.spike, r.second = biphasic, triphasic },
	"two fibres":          func(r *rig) { r.spike = twoFibres },
	"like second unit":    func(r *rig) { r.second, r.secondSize = triphasic, 0.6 },
	"large second unit":   func(r *rig) { r.secondSize = 0.8 },
	"inverted second":     func(r *rig) { r.second, r.secondSize = triphasic, -0.7 },
	"sharp":               func(r *rig) { r.width = 0.12 },
	"broad":               func(r *rig) { r.width = 1.2 },
	"slow converter":      func(r *rig) { r.rate, r.width = 4000, 0.35 },
	"fast converter":      func(r *rig) { r.rate = 44_100 },
	"noisy":               func(r *rig) { r.noise = 0.12 },
	"no noise":            func(r *rig) { r.noise, r.secondSize = 0, 0 },
	"fading":              func(r *rig) { r.drift = 0.35 },
	"growing":             func(r *rig) { r.drift = 2.5 },
	"fast and irregular":  func(r *rig) { r.firing, r.spread = 18, 0.25 },
	"slow and stimulated": func(r *rig) { r.firing, r.spread = 4, 0 },
}
