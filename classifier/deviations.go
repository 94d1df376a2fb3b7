package classifier

// Deviations returns how far each of a row's Selected features lies from its training mean, in deviations.
func (m *Model) Deviations(row []float32) []float64 {
	deviations := make([]float64, len(m.Selected))
	for i, feature := range m.Selected {
		deviations[i] = (float64(row[feature]) - m.scaler.Mean[feature]) / m.scaler.Deviation[feature]
	}
	return deviations
}
