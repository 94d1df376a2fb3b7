package atomicfile

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// openAnonymous opens a file that has no name, where the file system allows it.
func openAnonymous(folder string) (*os.File, bool) {
	file, err := os.OpenFile(folder, os.O_RDWR|unix.O_TMPFILE, 0o666)
	if err != nil {
		return nil, false
	}
	if _, err := os.Stat(descriptorPath(file)); err != nil {
		file.Close() // without /proc it could never be given a name
		return nil, false
	}
	return file, true
}

// link gives an anonymous file a name.
func link(file *os.File, path string) error {
	return unix.Linkat(unix.AT_FDCWD, descriptorPath(file), unix.AT_FDCWD, path, unix.AT_SYMLINK_FOLLOW)
}

func descriptorPath(file *os.File) string { return fmt.Sprintf("/proc/self/fd/%d", file.Fd()) }
