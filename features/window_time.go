package features

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/internal/settings"
)

func init() {
	windowFamilies.Add("time", func() WindowFamily { return &Time{Order: 4} })
}

// Time is the family of features of each channel's samples x.
//
//	mav, iav       the mean and the sum of |x|
//	rms, var       the root of the mean of x², and the variance over n − 1
//	tm3, tm4, tm5  the mean of |x|³, and so on
//	wl             the sum of |step| from each sample to the next
//	zc             changes of sign by a step of at least Threshold
//	ssc            peaks and troughs with a step of at least Threshold on one side
//	wamp           steps larger than Threshold
//	ar             Order coefficients by Burg's method
//	whitened       the deviation of what that model does not predict: an estimate of force
//
// See Hudgins, Parker and Scott (1993), "A new strategy for multifunction myoelectric control".
// See Phinyomark, Phukpattaranont and Limsakul (2012), "Feature reduction and selection for EMG signal
// classification".
type Time struct {
	Names     []string `json:"names"`
	Threshold float64  `json:"threshold"` // in the unit of the samples
	Order     int      `json:"order"`
	// Log takes the natural logarithm of all but the counts and the coefficients.
	Log bool `json:"log"`
	// Power, unless 0, raises them to that power instead, which compresses them less.
	Power float64 `json:"power"`
}

// amplitudes holds the features that grow as a power of the signal's size.
var amplitudes = map[string]struct {
	power int
	of    func(x []float64) float64
}{
	"mav": {1, func(x []float64) float64 { return floats.Norm(x, 1) / float64(len(x)) }},
	"iav": {1, func(x []float64) float64 { return floats.Norm(x, 1) }},
	"rms": {1, func(x []float64) float64 { return math.Sqrt(floats.Dot(x, x) / float64(len(x))) }},
	"var": {2, func(x []float64) float64 { return stat.Variance(x, nil) }},
	"tm3": {3, func(x []float64) float64 { return absoluteMoment(x, 3) }},
	"tm4": {4, func(x []float64) float64 { return absoluteMoment(x, 4) }},
	"tm5": {5, func(x []float64) float64 { return absoluteMoment(x, 5) }},
	"wl":  {1, func(x []float64) float64 { return floats.Distance(x[1:], x[:len(x)-1], 1) }},
}

var eventCounts = map[string]func(x []float64, threshold float64) int{
	"zc": zeroCrossings, "ssc": slopeSignChanges, "wamp": willisonAmplitude,
}

func (t *Time) plan(signal WindowSignal) (windowPlan, error) {
	choices := slices.Concat(slices.Sorted(maps.Keys(amplitudes)),
		slices.Sorted(maps.Keys(eventCounts)), []string{"ar", "whitened"})
	err := cmp.Or(
		checkNames(t.Names, choices),
		settings.Within("threshold", t.Threshold, 0, 1e9),
		settings.Within("power", t.Power, 0, 1),
	)
	if err != nil {
		return windowPlan{}, err
	}
	if t.Log && t.Power != 0 {
		return windowPlan{}, errors.New("both log and power are set\nkeep one of them")
	}
	size, shortest := magnitude{t.Log, t.Power}, 3
	var model *dsp.AR
	if slices.Contains(t.Names, "ar") || slices.Contains(t.Names, "whitened") {
		if err := settings.Within("order", t.Order, 1, 64); err != nil {
			return windowPlan{}, err
		}
		model, shortest = dsp.NewAR(t.Order), t.Order+2
	}

	var columns []Feature
	var measures []func(x []float64) float64
	add := func(column Feature, measure func(x []float64) float64) {
		columns, measures = append(columns, column), append(measures, measure)
	}
	for _, name := range t.Names {
		if amplitude, ok := amplitudes[name]; ok {
			add(size.column(name, signal, amplitude.power), func(x []float64) float64 {
				return size.of(amplitude.of(x))
			})
		} else if count, ok := eventCounts[name]; ok {
			add(Feature{Name: name}, func(x []float64) float64 { return float64(count(x, t.Threshold)) })
		} else if name == "whitened" {
			add(size.column(name, signal, 1), func([]float64) float64 { return size.of(math.Sqrt(model.Variance)) })
		} else {
			for i := range t.Order {
				add(Feature{Name: fmt.Sprint("ar", i+1)}, func([]float64) float64 { return model.Coefficients[i] })
			}
		}
	}
	return eachChannel(signal, columns, shortest, func(dst, x []float64) error {
		if model != nil {
			if err := model.Fit(x); err != nil {
				return err
			}
		}
		for i, measure := range measures {
			dst[i] = measure(x)
		}
		return nil
	}), nil
}

func absoluteMoment(x []float64, order int) float64 {
	sum := 0.0
	for _, value := range x {
		power := value
		for range order - 1 {
			power *= value
		}
		sum += math.Abs(power)
	}
	return sum / float64(len(x))
}

// zeroCrossings passes over samples of exactly zero, which raw counts often hold.
func zeroCrossings(x []float64, threshold float64) (count int) {
	last := 0.0
	for _, value := range x {
		if value*last < 0 && math.Abs(value-last) >= threshold {
			count++
		}
		if value != 0 {
			last = value
		}
	}
	return count
}

func slopeSignChanges(x []float64, threshold float64) (count int) {
	for i := 1; i < len(x)-1; i++ {
		before, after := x[i]-x[i-1], x[i]-x[i+1]
		if before*after > 0 && (math.Abs(before) >= threshold || math.Abs(after) >= threshold) {
			count++
		}
	}
	return count
}

func willisonAmplitude(x []float64, threshold float64) (count int) {
	for i := 1; i < len(x); i++ {
		if math.Abs(x[i]-x[i-1]) > threshold {
			count++
		}
	}
	return count
}
