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
	// RobustSet is the rich set and more, which tell an unknown gain, action potential and jitter from
	// the unit's own traits.
	RobustSet ScanSet = "robust"
	// ClinicalSet describes a full-size unit on a long corridor, wherever in the scan it
	// lies. It is taken once the potentials of other units have been removed.
	ClinicalSet ScanSet = "clinical"
)

// A scanDefinition is all that makes a set.
type scanDefinition struct {
	name     ScanSet
	features func() []Feature
	// prepare returns a measure for scans on a grid, with scratch space of its own.
	prepare func(electrode.Grid) scanMeasure
}

// A scanMeasure appends a finite value for each of a set's features.
type scanMeasure func(dst []float32, scan *electrode.Scan) []float32

// scanSets lists each set before those that hold it. A new set adds itself with extendScanSet.
var scanSets = []scanDefinition{
	profileAnd(ProfileSet, nil),
	profileAnd(RichSet, richFamilies),
	profileAnd(RobustSet, slices.Concat(richFamilies, robustFamilies)),
	{ClinicalSet, clinicalFeatures, func(grid electrode.Grid) scanMeasure { return newClinical(grid).extract }},
}

// profileAnd defines a set of the twenty features, and then those of some families.
func profileAnd(name ScanSet, families []richFamily) scanDefinition {
	features := func() []Feature {
		list := profileFeatures()
		for _, family := range families {
			list = append(list, family.features...)
		}
		return list
	}
	prepare := func(grid electrode.Grid) scanMeasure {
		profiles := profile.NewExtractor(profile.Settings{})
		var views *rich
		if len(families) > 0 {
			views = newRich(grid, families)
		}
		return func(dst []float32, scan *electrode.Scan) []float32 {
			p := profiles.Extract(scan)
			for _, value := range OfProfile(p) {
				dst = append(dst, float32(value))
			}
			if views != nil {
				dst = views.extract(dst, scan, p)
			}
			return dst
		}
	}
	return scanDefinition{name, features, prepare}
}

// extendScanSet adds a set that has the features of another, and then some more. Call it from an init function.
func extendScanSet(name, base ScanSet, more []Feature, measure scanMeasure) {
	old, ok := base.definition()
	if !ok {
		panic("features: no set is named " + base)
	}
	features := func() []Feature { return append(old.features(), more...) }
	prepare := func(grid electrode.Grid) scanMeasure {
		first := old.prepare(grid)
		return func(dst []float32, scan *electrode.Scan) []float32 { return measure(first(dst, scan), scan) }
	}
	scanSets = append(scanSets, scanDefinition{name, features, prepare})
}

// definition returns that of the twenty features if there is no such set.
func (s ScanSet) definition() (_ scanDefinition, ok bool) {
	i := slices.IndexFunc(scanSets, func(d scanDefinition) bool { return d.name == s })
	return scanSets[max(i, 0)], i >= 0
}

// ScanSets lists the sets, each before those that hold it.
func ScanSets() []ScanSet {
	names := make([]ScanSet, len(scanSets))
	for i, set := range scanSets {
		names[i] = set.name
	}
	return names
}

// ParseScanSet returns the set with that name.
func ParseScanSet(name string) (ScanSet, error) {
	var names []string
	for _, set := range scanSets {
		if string(set.name) == name {
			return set.name, nil
		}
		names = append(names, string(set.name))
	}
	return "", suggest.Unknown("feature set", name, names)
}

// Features returns the set's features, in order. They are the same on every grid.
func (s ScanSet) Features() []Feature {
	set, _ := s.definition()
	return set.features()
}

// A ScanExtractor turns scans on one grid into rows. It owns its scratch space, so each goroutine needs its own.
type ScanExtractor struct {
	grid electrode.Grid
	// measure is behind a pointer so that extractors stay comparable.
	measure *scanMeasure
}

// NewScanExtractor returns an extractor, or the reason why the set or the grid is not valid.
func NewScanExtractor(set ScanSet, grid electrode.Grid) (*ScanExtractor, error) {
	if _, err := ParseScanSet(string(set)); err != nil {
		return nil, err
	}
	if err := grid.Validate(); err != nil {
		return nil, err
	}
	definition, _ := set.definition()
	measure := definition.prepare(grid)
	return &ScanExtractor{grid, &measure}, nil
}

// Extract appends a scan's features to dst. They are finite for every finite
// scan, a silent one included. It panics if the scan has another size than the extractor's grid.
func (e *ScanExtractor) Extract(dst []float32, scan *electrode.Scan) []float32 {
	if grid := scan.Grid(); grid.Positions != e.grid.Positions || grid.Samples != e.grid.Samples {
		panic("features: the scan is not on the extractor's grid")
	}
	return (*e.measure)(dst, scan)
}
