package content

// Stored stands for the samples of a channel that are still in their file.
type Stored struct {
	Length int
	// Load reads them into dst, which may be nil. It is safe for concurrent use.
	Load func(dst []float64) ([]float64, error)
}
