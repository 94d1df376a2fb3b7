package estimator

import (
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/internal/digest"
)

// sketchRows is how many rows of training a model can know again.
const sketchRows = 2048

// A sketch holds the least digests of the training rows' features, in rising order. Any row whose digest is
// that small and is not among them was not trained on, so those of a test table that are give the share that was.
// Such a bottom-k sketch needs neither a table's seed nor its units' numbers.
type sketch []float64

func (s *sketch) add(features []float32) {
	d := digestOf(features)
	at, found := slices.BinarySearch(*s, d)
	if !found && at < sketchRows {
		*s = slices.Insert((*s)[:min(len(*s), sketchRows-1)], at, d)
	}
}

// digestOf keeps as many bits of a row's digest as a float64 holds, in which a model stores it.
func digestOf(features []float32) float64 { return float64(digest.Row(features) >> 11) }

// An overlap counts the rows of a test table that were trained on.
type overlap struct {
	sketch
	judged, trained int
}

func (o *overlap) add(features []float32) {
	at, found := slices.BinarySearch(o.sketch, digestOf(features))
	if at < sketchRows {
		o.judged++
	}
	if found {
		o.trained++
	}
}

// warning is empty if no row is known to have been trained on.
func (o overlap) warning() string {
	if o.trained == 0 {
		return ""
	}
	share := fmt.Sprintf("about %.2g%% of ", 100*float64(o.trained)/float64(o.judged))
	if 100*o.trained >= 99*o.judged {
		share = ""
	}
	return fmt.Sprintf("the model was trained on %sthese units, so the scores flatter it\ntest it on other rows", share)
}
