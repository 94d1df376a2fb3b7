package classify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/parallel"
	"github.com/scanemg/scanemg/profile"
)

// ScanExtraction makes a recipe take scans in place of recordings. Each gives one row.
type ScanExtraction struct {
	// Clean is how other units are removed first.
	Clean profile.Cleaning `json:"clean"`
	// Sets names the features: "layout" for those of fractions, silent areas and the macro potential,
	// and any features.ScanSet.
	Sets []string `json:"sets"`
}

const layoutSet = "layout"

func (s *ScanExtraction) String() string {
	return fmt.Sprintf("%s, after %s", strings.Join(s.Sets, ", "), s.Clean.Describe())
}

// validateScans reports the settings that do not go with scans.
func (e Extraction) validateScans() error {
	s := e.Scan
	if len(e.Conditioning) > 0 || len(e.Features) > 0 ||
		e.Decomposition.method != nil || e.Windows != (Windows{}) || e.Rate != 0 {
		return errors.New(
			"a recipe for scans has no rate, conditioning, decomposition, windows or features of its own\n" +
				"each scan is taken whole, with the sets of features that [scan] names")
	}
	if len(s.Sets) == 0 {
		return errors.New(`scan: no set of features is named` + "\n" + `give some, as in sets = ["layout", "rich"]`)
	}
	for i, name := range s.Sets {
		if slices.Contains(s.Sets[:i], name) {
			return fmt.Errorf("scan: the set %s is named twice", name)
		}
		if _, err := features.ParseScanSet(name); err != nil && name != layoutSet {
			return fmt.Errorf("scan: %w, and %s", err, layoutSet)
		}
	}
	_, err := profile.ParseCleaning(string(s.Clean))
	return err
}

// columns returns the features, each named after its set.
func (s *ScanExtraction) columns() (columns []features.Feature) {
	for _, set := range s.Sets {
		list := features.LayoutFeatures()
		if set != layoutSet {
			list = features.ScanSet(set).Features()
		}
		for _, feature := range list {
			if set == layoutSet {
				feature = features.Feature{Name: "log_" + feature.Name}
			}
			feature.Name = set + "." + feature.Name
			columns = append(columns, feature)
		}
	}
	return columns
}

// A scanRow is what the survey keeps of a scan.
type scanRow struct {
	values   []float32
	grid     electrode.Grid
	warnings []string
	fault    error
}

// rowOf reads a scan and measures it.
func (s *ScanExtraction) rowOf(path string, reading recordings.Options) (r scanRow) {
	options := scans.Options{
		Format: reading.Format, Unit: reading.Unit, Rate: reading.Rate, Channels: reading.Channels, Uneven: true,
	}
	file, err := scans.ReadFile(path, options)
	if err != nil && !scans.Is(path) {
		err = fmt.Errorf(
			"%w\nthis recipe takes scans with their times and positions, as assemble and convert write them", err)
	}
	if err != nil {
		return scanRow{fault: err}
	}
	unit := profile.Examine(file.Scan, s.Clean, profile.Settings{})
	if len(unit.Fractions) == 0 {
		return scanRow{fault: errors.New("no motor unit stands out in the scan\nleave it out")}
	}
	r.grid, r.warnings = file.Grid(), file.Warnings
	if unit.Cut {
		r.warnings = append(r.warnings, "the unit reaches an end of the corridor, so its size is unknown")
	}
	for _, set := range s.Sets {
		if set == layoutSet {
			for _, value := range features.OfLayout(unit.Profile, unit.Layout) {
				r.values = append(r.values, float32(math.Log1p(value)))
			}
			continue
		}
		extractor, err := features.NewScanExtractor(features.ScanSet(set), r.grid)
		if err != nil {
			return scanRow{fault: err}
		}
		r.values = extractor.Extract(r.values, unit.Scan)
	}
	return r
}

// surveyScans is survey for a recipe that takes scans. As that reads each whole, it keeps their rows too.
func (d *Data) surveyScans(ctx context.Context, trained bool, o Options) (faults []error, err error) {
	s, rows := d.origin.Recipe.Scan, make([]scanRow, len(d.entries))
	read := func(i int) (scanRow, error) { return s.rowOf(d.entries[i].path, d.entries[i].reading), nil }
	newWorker := func() func(int) (scanRow, error) { return read }
	var rates []float64
	err = parallel.Ordered(ctx, len(rows), o.Workers, newWorker, func(i int, r scanRow) error {
		rows[i] = r
		if r.fault == nil {
			rates = append(rates, r.grid.Rate)
		}
		o.progress("measuring scans", i+1, len(rows))
		return nil
	})
	if err != nil {
		return nil, err
	}
	if !trained && len(rates) > 0 {
		d.origin.Signal = Signal{Channels: 1, Rate: commonest(rates), RecordedRate: slices.Min(rates), Unit: microvolts}
	}
	d.features, faults = s.columns(), d.faults
	for i, r := range rows {
		e := &d.entries[i]
		if r.fault != nil {
			faults = append(faults, e.named(r.fault))
			continue
		}
		e.scanRow, e.warnings = r.values, r.warnings
		if usual := cmp.Or(d.origin.Signal.Rate, r.grid.Rate); r.grid.Rate < 0.95*usual {
			e.warnings = append(e.warnings, fmt.Sprintf("sampled at %g Hz, it lacks the band from %g to %g Hz, "+
				"which the features draw on", r.grid.Rate, r.grid.Rate/2, usual/2))
		}
	}
	return faults, nil
}

// windowOfScan returns the row of an entry that surveyScans has measured.
func (d *Data) windowOfScan(e *entry) windowed {
	row := e.scanRow
	if d.kept != nil {
		row = pick(row, d.kept)
	}
	return windowed{starts: []float64{0}, rows: [][]float32{row}}
}
