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
	r.Warnings = append(r.Warnings, "the electrode, tissue, noise or grid is not the study's own\nthe verdicts say whether its findings carry over to these settings")
	for i := range r.Findings {
		r.Findings[i].Cause = ""
	}
}

func (r *Result) describeSetup() string {
	s := *r.Setup
	if r.study.bothElectrodes {
		s.Shape = "concentric and point"
	}
	text := fmt.Sprintf("Electrode: %s. Tissue: %v. Noise: %g µV. Scans: %v", s.Shape, s.Tissue, s.Noise, s.Grid)
	if s.Cannula > 0 {
		text += fmt.Sprintf(". Cannula: %g mm", s.Cannula)
	}
	if s.Band != (electrode.Band{}) {
		text += fmt.Sprintf(". Band: %g:%g Hz", s.Band.Low, s.Band.High)
	}
	return text
}
