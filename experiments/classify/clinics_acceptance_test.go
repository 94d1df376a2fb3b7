//go:build acceptance

package classify

import (
	"testing"

	"github.com/scanemg/scanemg/classifier"
	"github.com/scanemg/scanemg/internal/testenv"
)

// A clinicTally counts a model's decisions on recordings.
type clinicTally struct {
	right, all          map[string]float64 // by class
	flagged, misleading float64
	recordings          float64
}

// add trains on some entries, as Train does, and tests on others.
func (c *clinicTally) add(t *testing.T, d *Data, training, tested []int) {
	part := *d
	part.entries = pick(d.entries, training)
	fitted, err := part.fit(t.Context(), part.all(), d.origin.Recipe.Settings, classifier.Options{Seed: 1})
	succeed(t, err)
	m := &Model{origin: d.origin, fitted: fitted, reach: part.reach(fitted.Selected)}
	if c.all == nil {
		c.right, c.all = map[string]float64{}, map[string]float64{}
	}
	for _, e := range pick(d.entries, tested) {
		right := className(m.Classes(), m.Recipe.Vote.decide(fitted, e.rows).class) == e.label
		c.all[e.label]++
		c.recordings++
		if right {
			c.right[e.label]++
		}
		if m.flag(&e, e.rows) != "" {
			c.flagged++
		} else if !right {
			c.misleading++
		}
	}
}

func (c *clinicTally) log(t *testing.T, what string) (balanced, flagged, misleading float64) {
	for class, all := range c.all {
		balanced += 100 * c.right[class] / all / float64(len(c.all))
	}
	flagged, misleading = 100*c.flagged/c.recordings, 100*c.misleading/c.recordings
	t.Logf("%s: %.1f%% balanced accuracy, %.1f%% flagged, %.1f%% wrong with no flag",
		what, balanced, flagged, misleading)
	return balanced, flagged, misleading
}

func TestNeedleBetweenClinics(t *testing.T) {
	const folds = 12 // one for each person of N2001
	algiers, n2001 := "data/algiers-needle/manifest.csv", "data/n2001-biceps/manifest.csv"
	options := Options{Seed: 1, Also: []string{testenv.Path(t, n2001)}}
	d, err := Load(t.Context(), testenv.Path(t, algiers), recipeOf(t, "needle"), options)
	succeed(t, err)
	clinics := partition(d.all(), d.setOf)
	for c, name := range []string{"Algiers", "N2001"} {
		var across, own, joint clinicTally
		across.add(t, d, clinics[1-c], clinics[c])
		for fold := range folds {
			var training, tested []int
			for number, person := range d.divide(clinics[c], subjectColumn) {
				if number%folds == fold {
					tested = append(tested, person...)
				} else {
					training = append(training, person...)
				}
			}
			own.add(t, d, training, tested)
			joint.add(t, d, append(training, clinics[1-c]...), tested)
		}
		_, _, misleading := across.log(t, name+" by the other clinic's model")
		ownAccuracy, ownFlagged, _ := own.log(t, name+" by its own model")
		jointAccuracy, jointFlagged, _ := joint.log(t, name+" by the model of both")
		if misleading > 20 || max(ownFlagged, jointFlagged) > 10 || jointAccuracy < ownAccuracy-3 {
			t.Errorf("%s: the limits are 20%% wrong with no flag, 10%% of its own flagged, and 3 points lost", name)
		}
	}
}
