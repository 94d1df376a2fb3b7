package explorer

import (
	"net/http"
	"net/url"

	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/model"
)

// A subject is the scan that a request asks about: a simulated one, or a user's.
type subject struct {
	file *scans.File
	// arguments name the scan to a command, with any flags that reading it takes.
	arguments []string

	// These are only set for a simulated scan.
	state  *state
	fibres []model.Fibre
	setup  electrode.Setup
}

func subjectOf(w http.ResponseWriter, r *http.Request) (subject, error) {
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return subject{}, err
	}
	if r.Method == http.MethodPost {
		return readUpload(http.MaxBytesReader(w, r.Body, maxUpload), query)
	}
	s, err := parseState(query)
	if err != nil {
		return subject{}, err
	}
	sample, err := s.record()
	if err != nil {
		return subject{}, err
	}
	file := &scans.File{Scan: sample.Scan, Notes: scans.Notes{Ideal: s.simulation().Usual()}}
	return subject{file, []string{scanName}, &s, sample.Fibres, sample.Scene.Setup}, nil
}

// truth returns the value of a quantity, if the scan was simulated with one.
func (s subject) truth(name string) (value float64, known bool) {
	if s.state == nil {
		return 0, false
	}
	if name == "density" {
		return s.state.unit().Density(), true
	}
	value, known = s.state.values[name]
	return value, known
}

// known returns the truth of what an estimator takes as known.
func (s subject) known(e *estimator.Estimator) values {
	given := values{}
	for _, quantity := range e.Known() {
		if value, known := s.truth(quantity.Name); known {
			given[quantity.Name] = value
		}
	}
	return given
}

func (s subject) estimate(e *estimator.Estimator) (experiments.Estimated, error) {
	return experiments.EstimateFile(e, s.file, experiments.EstimateOptions{Known: s.known(e)})
}
