package classifier

import (
	"context"
	"slices"

	"github.com/scanemg/scanemg/internal/modelfile"
)

// neighbours lets the k nearest training rows vote.
type neighbours struct {
	sample
	k     int
	votes []float64 // what a row of each class casts
}

func fitNeighbours(_ context.Context, s sample, r Rule, _ Options) (rule, error) {
	return &neighbours{s, r.Neighbours, s.weights(r.Balance)}, nil
}

func (n *neighbours) score(dst, x []float64) {
	near := nearest{limit: n.k}
	for i := range n.labels {
		sum := 0.0
		for j, value := range n.row(i) {
			sum += (value - x[j]) * (value - x[j])
		}
		near.offer(i, sum)
	}
	for rank, i := range near.items {
		const tieBreak = 1e-9 // in favour of the nearer rows
		dst[n.labels[i]] += n.votes[n.labels[i]] * (1 - tieBreak*float64(rank))
	}
	normalise(dst)
}

func (n *neighbours) put(f *modelfile.File) {
	modelfile.Put(f, "knn.rows", n.x.RawMatrix().Data)
	putIndices(f, "knn.labels", n.labels)
}

func getNeighbours(f *modelfile.File, r Rule, dimensions, classes int) (rule, error) {
	labels, err := getIndices(f, "knn.labels", classes)
	if err != nil {
		return nil, err
	}
	rows, err := modelfile.Get[float64](f, "knn.rows", len(labels)*dimensions)
	if err != nil {
		return nil, err
	}
	s := newSample(labels, classes, dimensions)
	copy(s.x.RawMatrix().Data, rows)
	return &neighbours{s, r.Neighbours, s.weights(r.Balance)}, nil
}

// nearest keeps the items of least distance among those offered, nearest first.
type nearest struct {
	limit     int
	items     []int
	distances []float64
}

func (n *nearest) offer(item int, distance float64) {
	at := len(n.items)
	for at > 0 && distance < n.distances[at-1] {
		at--
	}
	if at < n.limit {
		kept := min(len(n.items), n.limit-1)
		n.items, n.distances = slices.Insert(n.items[:kept], at, item), slices.Insert(n.distances[:kept], at, distance)
	}
}
