package profile

import (
	"sort"
	"testing"
)

func TestFirstFromAgreesWithTheLibrary(t *testing.T) {
	var nodes []node
	for n := range 20 {
		for half := -1; half <= n+1; half++ {
			time := float64(half) / 2
			want := sort.Search(n, func(i int) bool { return nodes[i].time >= time })
			if got := firstFrom(nodes, time); got != want {
				t.Fatalf("%g comes at %d of %v, not at %d", time, want, nodes, got)
			}
		}
		nodes = append(nodes, node{time: float64(n / 2)})
	}
}
