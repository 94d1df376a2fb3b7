package profile

import (
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/suggest"
)

// A Cleaning is a way to remove the potentials of other units from a scan. All rest on one fact: the scanned unit
// fires at the same time in every trace, and other units do not.
type Cleaning string

// The ways to clean. The empty one stands for CleanAuto.
const (
	// CleanAuto is CleanMLSS for a scan that needs cleaning, and CleanOff for any other.
	CleanAuto Cleaning = "auto"
	// CleanMLSS is masked least-squares smoothing along the corridor.
	CleanMLSS Cleaning = "mlss"
	// CleanMedian is a median over five positions, which flattens narrow peaks.
	CleanMedian Cleaning = "median"
	// CleanOff leaves the scan as it is.
	CleanOff Cleaning = "off"
)

// cleaningMedian is the number of positions in the median that cleans, or that finds the spoiled samples.
const cleaningMedian = 5

// ParseCleaning returns the way to clean that has the given name.
func ParseCleaning(name string) (Cleaning, error) {
	names := []string{string(CleanAuto), string(CleanMLSS), string(CleanMedian), string(CleanOff)}
	if name != "" && !slices.Contains(names, name) {
		return "", suggest.Unknown("cleaning", name, names)
	}
	return Cleaning(name), nil
}

// Describe words the method for a reader.
func (c Cleaning) Describe() string {
	switch c {
	case CleanMLSS:
		return "masked least-squares smoothing"
	case CleanMedian:
		return "a median over 5 positions"
	case CleanOff:
		return "no cleaning"
	}
	return "masked least-squares smoothing, if other units fire"
}

// Clean returns a copy of a scan without the potentials of other units, and the way that it took.
func Clean(scan *electrode.Scan, how Cleaning) (*electrode.Scan, Cleaning) {
	return new(Cleaner).Clean(nil, scan, how)
}

// NeedsCleaning reports whether other units fire in a scan. Noise and jitter do not count,
// and a scan that has been cleaned does not need it again.
func NeedsCleaning(scan *electrode.Scan) bool { return new(Cleaner).Needed(scan) }

// A Cleaner cleans many scans of one grid without allocating.
// Its zero value is ready, and each goroutine needs its own.
type Cleaner struct {
	mask     mask
	smoother smoother
	row      []float32
}

// Needed is NeedsCleaning.
func (c *Cleaner) Needed(scan *electrode.Scan) bool {
	c.mask.measure(scan)
	return c.mask.showsOtherUnits()
}

// Clean writes a cleaned scan to dst, and returns it with the way that it took, which is never CleanAuto.
// dst may be the scan itself. If it is nil or of another grid, a new scan is made.
// A scan of fewer than five positions cannot be cleaned, and is copied.
func (c *Cleaner) Clean(dst, scan *electrode.Scan, how Cleaning) (*electrode.Scan, Cleaning) {
	grid := scan.Grid()
	if dst == nil || dst.Grid() != grid {
		dst = electrode.NewScan(grid)
	}
	switch {
	case how == CleanOff || grid.Positions < cleaningMedian:
	case how == CleanMedian:
		for sample := range grid.Samples {
			c.row = mirrored(c.row, scan.Row(sample))
			medianOfFive(dst.Row(sample), c.row)
		}
		return dst, CleanMedian
	case c.Needed(scan) || how == CleanMLSS:
		c.smoother.smooth(dst, scan, &c.mask)
		return dst, CleanMLSS
	}
	copy(matrixOf(dst).Data, matrixOf(scan).Data)
	return dst, CleanOff
}
