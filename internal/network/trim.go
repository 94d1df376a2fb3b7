package network

// Trimmed returns a copy of the network that has only its first outputs.
func (n *Network) Trimmed(outputs int) *Network {
	sizes := n.Sizes()
	sizes[len(sizes)-1] = outputs
	trimmed := empty(sizes)
	for l, layer := range trimmed.layers {
		for i := range layer.Rows {
			copy(layer.Row(i)[:sizes[l+1]], n.layers[l].Row(i))
		}
	}
	return trimmed
}
