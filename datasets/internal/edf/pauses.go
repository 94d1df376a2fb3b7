package edf

import (
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/electrode"
)

// The most missing samples that pauses may become: in all, and for each sample that is there.
const (
	maxFilling       = 50_000_000
	maxFillingFactor = 1000
)

// keepPauses warns of the pauses between records, which become missing samples. If they would fill memory, it
// shortens each to one record, moves the starts and the annotations to match, and annotates its true length.
func keepPauses(c *content.Content, starts []float64, duration float64, perRecord int) {
	records := len(starts) - 1
	pauseBefore := func(record int) float64 { return starts[record] - starts[record-1] - duration }
	var after []int // the records that follow a pause
	for record := 1; record < records; record++ {
		if pauseBefore(record) > duration/float64(perRecord) {
			after = append(after, record)
		}
	}
	if after == nil {
		return
	}
	paused := starts[records] - float64(records)*duration
	summary := fmt.Sprintf("the recording has pauses (%d), first at %.6g s, of %.6g s in all", len(after),
		starts[after[0]-1]+duration, paused)
	filling := paused / duration * float64(perRecord)
	if filling <= min(maxFilling, maxFillingFactor*float64(records)*float64(perRecord)) {
		c.Warn(summary + "; those samples are missing")
		return
	}
	c.Warn(summary + "; that is too long to hold, so the pauses are shortened and later times are early")
	var marks []electrode.Annotation
	moved := make([]float64, len(starts))
	for record := 1; record <= records; record++ {
		pause, end := pauseBefore(record), moved[record-1]+duration
		moved[record] = end + min(pause, duration)
		if pause > duration {
			marks = append(marks,
				electrode.Annotation{Onset: end, Duration: duration, Text: fmt.Sprintf("pause of %.6g s", pause)})
		}
	}
	for i := range c.Annotations {
		onset := &c.Annotations[i].Onset
		record, exact := slices.BinarySearch(starts, *onset)
		if !exact {
			record = max(record-1, 0)
		}
		*onset = moved[record] + min(*onset-starts[record], 2*duration)
	}
	c.Annotations = append(c.Annotations, marks...)
	copy(starts, moved)
}
