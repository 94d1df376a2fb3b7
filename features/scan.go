package features

import (
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/suggest"
	"github.com/scanemg/scanemg/profile"
)

// A ScanSet names a set of features of a scan. Stored models depend on a set's
// features, so these never change: a better set gets a new name.
type ScanSet string

// The sets.
const (
	// ProfileSet is the twenty features of Galarza (2017).
	ProfileSet ScanSet = "profile"
	// RichSet is the twenty and several hundred more, which tell far more of the unit.
	RichSet ScanSet = "rich"
	// RobustSet is the rich set and more, which tell an unknown gain, action potential and jitter from the unit's own traits.
	RobustSet ScanSet = "robust"
	// ClinicalSet describes a full-size unit on a long corridor, wherever in the scan it
	// lies. It is taken once the potentials of other units have been removed.
	ClinicalSet ScanSet = "clinical"
)

// ParseScanSet returns the set with that name.
func ParseScanSet(name string) (ScanSet, error) {
	names := []string{string(ProfileSet), string(RichSet), string(RobustSet), string(ClinicalSet)}
	if !slices.Contains(names, name) {
		return "", suggest.Unknown("feature set", name, names)
	}
	return ScanSet(name), nil
}

// Features returns the set's features, in order. They are the same on every grid.
func (s ScanSet) Features() []Feature {
	if s == ClinicalSet {
		return clinicalFeatures()
	}
	list := profileFeatures()
	for _, family := range s.families() {
		list = append(list, family.features...)
	}
	return list
}

// families returns those that follow the twenty features.
func (s ScanSet) families() []richFamily {
	switch s {
	case RichSet:
		return richFamilies
	case RobustSet:
		return slices.Concat(richFamilies, robustFamilies)
	}
	return nil
}

// A ScanExtractor turns scans on one grid into rows. It owns its scratch space, so each goroutine needs its own.
type ScanExtractor struct {
	grid     electrode.Grid
	profiles *profile.Extractor
	rich     *rich     // nil for the twenty alone
	clinical *clinical // nil for any other set
}

// NewScanExtractor returns an extractor, or the reason why the set or the grid is not valid.
func NewScanExtractor(set ScanSet, grid electrode.Grid) (*ScanExtractor, error) {
	if _, err := ParseScanSet(string(set)); err != nil {
		return nil, err
	}
	if err := grid.Validate(); err != nil {
		return nil, err
	}
	e := &ScanExtractor{grid: grid, profiles: profile.NewExtractor(profile.Settings{})}
	switch set {
	case RichSet, RobustSet:
		e.rich = newRich(grid, set.families())
	case ClinicalSet:
		e.clinical = newClinical(grid)
	}
	return e, nil
}

// Extract appends a scan's features to dst. They are finite for every finite
// scan, a silent one included. It panics if the scan has another size than the extractor's grid.
func (e *ScanExtractor) Extract(dst []float32, scan *electrode.Scan) []float32 {
	if grid := scan.Grid(); grid.Positions != e.grid.Positions || grid.Samples != e.grid.Samples {
		panic("features: the scan is not on the extractor's grid")
	}
	if e.clinical != nil {
		return e.clinical.extract(dst, scan)
	}
	p := e.profiles.Extract(scan)
	for _, value := range OfProfile(p) {
		dst = append(dst, float32(value))
	}
	if e.rich != nil {
		dst = e.rich.extract(dst, scan, p)
	}
	return dst
}
