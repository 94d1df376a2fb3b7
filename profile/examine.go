package profile

import "github.com/scanemg/scanemg/electrode"

// An Examination is all that a recorded scan shows of its unit.
type Examination struct {
	Profile
	Layout
	// Scan is the one that was measured, after any cleaning.
	Scan *electrode.Scan
	// Cleaned is the way that was taken, and Settings are those that suit it.
	Cleaned  Cleaning
	Settings Settings
}

// Examine cleans a scan, and finds its profile and its layout. A Median in the settings takes the place of how.
// It sees for itself whether the scan was cleaned before.
func Examine(scan *electrode.Scan, how Cleaning, settings Settings) Examination {
	x := Examination{Scan: scan, Cleaned: CleanOff}
	if how == CleanMedian && settings.Median == 0 {
		settings.Median = cleaningMedian
	}
	if settings.Median == 0 {
		scan, x.Cleaned = Clean(scan, how)
		x.Scan = scan
	} else if settings.Median > 1 {
		x.Scan, x.Cleaned = Median(scan, settings.Median), CleanMedian
	}
	settings.Smoothed = settings.Smoothed || x.Cleaned == CleanMLSS || IsSmoothed(scan)
	x.Settings, x.Profile = settings, NewExtractor(settings).extractFiltered(x.Scan)
	x.Layout = layoutOf(x.Scan, x.Profile, settings.withDefaults().MinLength)
	return x
}
