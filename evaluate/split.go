package evaluate

import (
	"errors"
	"fmt"

	"github.com/scanemg/scanemg/internal/random"
)

// A Method is a way of dividing items into training and test sets.
type Method string

// The methods of splitting.
const (
	Folds          Method = "folds"          // each of Plan.Folds parts is tested in turn
	Holdout        Method = "holdout"        // Plan.Share of the groups is tested
	LeaveOneOut    Method = "leave-one-out"  // each group is tested in turn
	Bootstrap      Method = "bootstrap"      // groups are drawn with replacement, and those never drawn are tested
	Resubstitution Method = "resubstitution" // the training set is tested, which flatters
)

// maxRounds bounds repeats × draws, and so the memory that the splits take.
const maxRounds = 10_000

// A Plan says how to split.
type Plan struct {
	Method  Method  `json:"method"`
	Folds   int     `json:"folds,omitempty"`
	Share   float64 `json:"share,omitempty"` // tested in a holdout
	Draws   int     `json:"draws,omitempty"` // of the bootstrap
	Repeats int     `json:"repeats"`         // 0 counts as 1
}

// Validate reports a plan that no data could satisfy.
func (p Plan) Validate() error {
	switch p.Method {
	case Folds:
		if p.Folds < 2 {
			return fmt.Errorf("the number of folds is %d\ngive 2 or more", p.Folds)
		}
	case Holdout:
		if !(p.Share > 0 && p.Share < 1) {
			return fmt.Errorf("the holdout share is %g\ngive the share to test on, between 0 and 1, such as 0.3",
				p.Share)
		}
	case Bootstrap:
		if p.Draws < 1 || p.Draws > maxRounds {
			return fmt.Errorf("the number of bootstrap draws is %d\ngive 1 to %d", p.Draws, maxRounds)
		}
	case LeaveOneOut, Resubstitution:
		if p.Repeats > 1 {
			return fmt.Errorf("%s gives the same splits every time\nleave out the repeats", p.Method)
		}
	default:
		return fmt.Errorf("unknown way of splitting %q", p.Method)
	}
	if most := maxRounds / max(p.Draws, 1); p.Repeats < 0 || p.Repeats > most {
		return fmt.Errorf("the number of repeats is %d\ngive 1 to %d", p.Repeats, most)
	}
	return nil
}

// String describes the plan, as in "5 folds × 10".
func (p Plan) String() string {
	text := string(p.Method)
	switch p.Method {
	case Folds:
		text = fmt.Sprintf("%d folds", p.Folds)
	case Holdout:
		text = fmt.Sprintf("%.3g%% holdout", 100*p.Share)
	case Bootstrap:
		text = fmt.Sprintf("bootstrap of %d draws", p.Draws)
	}
	if p.Repeats > 1 {
		text += fmt.Sprintf(" × %d", p.Repeats)
	}
	return text
}

// A Split holds the numbers of the items to train on and to test, in rising order.
// A bootstrap lists a training item as often as it was drawn.
type Split struct {
	Train, Test []int
	// Round counts repeats and draws from 0. No item is tested twice in a round.
	Round int
}

// Splits divides items, of which item i has the class classes[i] and belongs to groups[i].
// Except in resubstitution, no group is on both sides of a split.
// Classes are spread as evenly as the groups allow.
func (p Plan) Splits(classes, groups []string, seed uint64) ([]Split, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if len(classes) != len(groups) {
		return nil, fmt.Errorf("there are %d classes for %d items", len(classes), len(groups))
	}
	g := newGrouping(classes, groups)
	count := len(g.members)
	switch {
	case p.Method == Resubstitution:
		all := g.split(0, func(int) int { return 1 })
		all.Test = all.Train
		return []Split{all}, nil
	case count < 2:
		return nil, errors.New("all the data is in one group, so none is left to test on\ngroup by another column")
	case p.Method == Folds && p.Folds > count:
		return nil, fmt.Errorf("%d groups cannot fill %d folds\nask for fewer folds, or leave one out", count, p.Folds)
	case p.Method == Bootstrap && len(g.strata) == count:
		return nil, errors.New("each class has one group, so a bootstrap leaves none to test on\n" +
			"group by another column")
	}

	var splits []Split
	rounds := max(p.Repeats, 1)
	if p.Method == Bootstrap {
		rounds *= p.Draws
	}
	for round := range rounds {
		rng := random.Stream(seed, "split", round)
		switch p.Method {
		case Folds:
			foldOf := g.deal(p.Folds, rng)
			for fold := range p.Folds {
				splits = append(splits, g.split(round, func(group int) int { return once(foldOf[group] != fold) }))
			}
		case LeaveOneOut:
			for left := range count {
				splits = append(splits, g.split(round, func(group int) int { return once(group != left) }))
			}
		case Holdout:
			tested := g.holdOut(p.Share, rng)
			splits = append(splits, g.split(round, func(group int) int { return once(!tested[group]) }))
		case Bootstrap:
			var split Split
			for len(split.Test) == 0 {
				drawn := g.draw(rng)
				split = g.split(round, func(group int) int { return drawn[group] })
			}
			splits = append(splits, split)
		}
	}
	return splits, nil
}

func once(yes bool) int {
	if yes {
		return 1
	}
	return 0
}
