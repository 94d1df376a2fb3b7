package estimator

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for memory in large pages, in which rows that are picked at random are found far sooner.
func preferHugePages(values []int16) {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 2*len(values))
	_ = unix.Madvise(bytes, unix.MADV_HUGEPAGE) // it is only a wish, and is refused for a small array
}
