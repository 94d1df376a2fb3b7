package main

import "github.com/scanemg/scanemg/datasets/scans"

// readScanFile reads a scan with its notes. It puts uneven positions on a grid, and warns of what that took.
func (r *readingFlags) readScanFile(a *app, path string) (*scans.File, error) {
	if err := r.checkScan(); err != nil {
		return nil, err
	}
	options := r.scanOptions()
	options.Uneven = true
	file, err := scans.ReadFile(path, options)
	if err != nil {
		return nil, err
	}
	for _, warning := range file.Warnings {
		a.warn(path + ": " + warning)
	}
	return file, nil
}
