package reconstruct

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/model"
)

// A Result is the fibres of one scan, and whether to believe them.
type Result struct {
	// Explained says that one unit of the model accounts for the scan.
	// If not, no fibre is resolved, and the first warning says why.
	Explained bool `json:"explained"`
	// Residual is the RMS of what is left over, over that which noise, jitter and any other units would leave.
	Residual float64 `json:"residual"`
	// Fibres are in the order of their distance from the corridor.
	Fibres []Fibre `json:"fibres"`
	// Conditions holds each by its name, fitted or fixed, and the noise.
	Conditions map[string]estimator.Estimate `json:"conditions"`
	// Estimates are the unit's parameters, from the fibres and the start's estimates together.
	// They are the start's alone if the scan is not explained, or has more fibres than can be fitted.
	Estimates map[string]estimator.Estimate `json:"estimates"`
	Warnings  []string                      `json:"warnings"`

	// Potential is the fit: the scan that the fibres give without noise.
	Potential *electrode.Scan `json:"-"`
	// Sources are all the fibres, resolved or not, as a solver takes them. One that stands for several is repeated.
	Sources []Source `json:"-"`
}

// result returns what the search has found.
func (s *search) result(start Start) Result {
	s.tidy()
	a := appraisal{search: s, others: s.closeRivals()}
	r := Result{Fibres: []Fibre{}, Warnings: []string{}, Estimates: map[string]estimator.Estimate{}}
	maps.Copy(r.Estimates, start.Estimates)
	var members []member
	if len(s.now.fibres) > 0 {
		both := s.covariances(s.now.state, 0, growingSlack)
		a.tight, a.loose = both[0], both[1]
		for i := range s.now.fibres {
			r.Fibres = append(r.Fibres, a.describe(i))
		}
		members, _ = a.members(r.Fibres)
	}
	var jitterPower float64
	r.Potential, jitterPower = s.potential(s.now.state)
	left := s.leftoverOf(s.now.state, r.Potential, jitterPower)
	r.Residual, r.Conditions = left.ratio(), a.conditions(start)

	objection := a.objection(start, left, members)
	r.Explained = objection == ""
	switch {
	case !r.Explained:
		r.Warnings = append(r.Warnings, "not explained: "+objection)
		for i := range r.Fibres {
			r.Fibres[i].Resolved = false
		}
	case len(r.Fibres) == 0:
		r.Warnings = append(r.Warnings, "no fibre stands out of the noise")
	case !s.prior.crowded:
		r.Estimates = a.unitEstimates(start, r.Fibres)
	}
	for i, f := range s.now.fibres {
		for _, source := range s.sources(state{[]fibre{f}, s.now.shared}, s.setup.FibreLength) {
			r.Sources = append(r.Sources, Source{source, r.Fibres[i].Resolved})
		}
	}
	if len(r.Fibres) > 0 {
		r.addLimits(start)
	}
	return r
}

// addLimits says what no scan of this kind can tell.
func (r *Result) addLimits(start Start) {
	if start.Trigger {
		unknown := z90 * spreadOf(start.estimate(model.Z0))
		for i := range r.Fibres {
			z := &r.Fibres[i].Z
			z.Low, z.High = z.Value-math.Hypot(z.Value-z.Low, unknown), z.Value+math.Hypot(z.High-z.Value, unknown)
		}
		r.Warnings = append(r.Warnings, "time zero is a trigger, so the end plates are placed only against each other")
	}
	if start.Setup.Shape == electrode.Point {
		r.Warnings = append(r.Warnings, "a point electrode cannot tell the sides of the corridor apart")
	}
}

// tidy puts the fibres in the order of their distance from the corridor, and at +x if the sides are alike.
func (s *search) tidy() {
	for i := range s.now.fibres {
		if f := &s.now.fibres[i]; s.setup.Shape == electrode.Point {
			f[atX] = math.Abs(f[atX])
		}
	}
	slices.SortStableFunc(s.now.fibres, func(a, b fibre) int { return cmp.Compare(math.Abs(a[atX]), math.Abs(b[atX])) })
}
