package experiments

import (
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
)

// Find is like [Cache.Estimator], but returns nil where that would train one.
func (c Cache) Find(scan *electrode.Scan, job Job, measureNoise bool) *estimator.Estimator {
	jobs := []Job{job}
	if measureNoise {
		jobs = job.forNoiseOf(scan)
	}
	for _, job := range jobs {
		if e := c.lookUp(job); e != nil {
			return e
		}
	}
	return nil
}
