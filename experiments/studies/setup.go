package studies

import (
	"cmp"
	"fmt"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

// galarza is the thesis behind the studies of scans.
const galarza = "Galarza (2017)"

// galarzaSetup returns the thesis's: a point electrode in the published tissue, with no noise.
func galarzaSetup() electrode.Setup {
	setup := electrode.DefaultSetup()
	setup.Shape, setup.Tissue, setup.Noise = electrode.Point, model.Published(), 0
	return setup
}

func (s Study) checkSetup(setup electrode.Setup) error {
	switch {
	case setup == electrode.Setup{}:
		return nil
	case !s.Scans():
		return fmt.Errorf("the study %s simulates no scans, and takes no electrode or tissue", s.Name)
	case s.bothElectrodes && setup.Shape != s.Setup.Shape:
		return fmt.Errorf("the study %s compares both electrodes\nleave the choice of electrode out", s.Name)
	}
	return cmp.Or(setup.Validate(), setup.CheckRanges(model.ExtendedRanges()))
}

// noteSetup records the setup. With another than the study's own, the known causes no longer hold.
func (r *Result) noteSetup(setup electrode.Setup) {
	r.Setup = &setup
	if setup == r.study.Setup {
		return
	}
	r.Warnings = append(r.Warnings, "the electrode, tissue, noise or grid is not the study's own\n"+
		"the verdicts say whether its findings carry over to these settings")
	for i := range r.Findings {
		r.Findings[i].Cause = ""
	}
}

func (r *Result) describeSetup() string {
	s := *r.Setup
	if r.study.bothElectrodes {
		s.Shape = "concentric and point"
	}
	return fmt.Sprintf("Setup: %v. Scans: %v", s, s.Grid)
}
