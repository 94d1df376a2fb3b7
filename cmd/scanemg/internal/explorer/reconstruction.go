package explorer

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/report/fibrereport"
	"github.com/scanemg/scanemg/profile"
	"github.com/scanemg/scanemg/reconstruct"
)

type reconstruction struct {
	Summary   string              `json:"summary"`
	Explained bool                `json:"explained"`
	Fibres    []reconstruct.Fibre `json:"fibres,omitempty"`
	Warnings  []string            `json:"warnings,omitempty"`
}

func (s *Server) serveReconstruction(w http.ResponseWriter, r *http.Request, shown subject) error {
	start, doubts, err := s.start(shown)
	if err != nil {
		return err
	}
	scan, _ := profile.Clean(shown.file.Scan, profile.CleanAuto)
	result, err := reconstruct.Fit(r.Context(), scan, start, reconstruct.Options{Seed: s.options.Training.Seed})
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("the search was stopped after %v\nthe command reconstruct has no such limit", maxWork)
	}
	if err != nil {
		return err
	}
	summary := fibrereport.Entry{Result: result}.Summary()
	warnings := s.reworded(append(result.Warnings, doubts...))
	writeJSON(w, reconstruction{summary, result.Explained, result.Fibres, warnings})
	return nil
}

// start returns that of the search, which is told nothing of the truth, and any reasons to doubt it.
func (s *Server) start(shown subject) (start reconstruct.Start, doubts []string, err error) {
	e, err := s.estimators.of(shown)
	if err != nil {
		return start, nil, err
	}
	if e == nil {
		assumed := experiments.RealisticJobFor(shown.file.Scan, shown.file.Notes.Trigger).Simulation
		start = reconstruct.Start{
			Setup: assumed.Setup, Ranges: assumed.Ranges, Conditions: assumed.Conditions, Trigger: assumed.Trigger,
		}
		const doubt = "the estimator is not trained yet, so the search had a poorer start than the command's"
		return start.Moved(shown.file.Grid().First - assumed.Setup.Grid.First), []string{doubt}, nil
	}
	r, err := shown.estimate(e)
	if err != nil {
		return start, nil, err
	}
	start = reconstruct.StartFrom(e, r.Result, r.Known).Moved(r.Shift).Realistic()
	start.Trigger = start.Trigger || shown.file.Notes.Trigger
	if r.OutOfRange {
		doubts = append(doubts, "to the estimator that starts the search, the scan is "+r.Warnings[0])
	}
	return start, doubts, nil
}
