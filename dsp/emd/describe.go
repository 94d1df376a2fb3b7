package emd

// Describe returns the standard deviation of a mode, and its mean frequency in
// cycles per sample: half the rate at which it crosses its mean.
func Describe(mode []float64) (deviation, frequency float64) {
	if len(mode) == 0 {
		return 0, 0
	}
	standard, deviation, err := standardise(mode)
	if err != nil || deviation == 0 {
		return 0, 0
	}
	crossings := 0
	for i := 1; i < len(standard); i++ {
		if (standard[i] > 0) != (standard[i-1] > 0) {
			crossings++
		}
	}
	return deviation, float64(crossings) / float64(2*len(mode))
}
