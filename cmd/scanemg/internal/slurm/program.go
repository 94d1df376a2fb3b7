package slurm

import (
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/scanemg/scanemg/internal/atomicfile"
)

// lastingProgram returns the path by which the jobs call scanemg. A binary from "go run", or one in
// the temporary folder, is gone or out of sight by the time they start, so they call a copy beside the shards.
func (j Job) lastingProgram() string {
	path := filepath.ToSlash(j.Program)
	if strings.Contains(path, "/go-build") || strings.HasPrefix(path, "/tmp/") || strings.HasPrefix(j.Program,
		filepath.Clean(os.TempDir())+string(filepath.Separator)) || inBuildCache(j.Program) {
		return j.file("scanemg")
	}
	return j.Program
}

// inBuildCache recognises where "go run" keeps a binary, wherever GOCACHE is: in a folder named HASH-d.
func inBuildCache(program string) bool {
	hash, found := strings.CutSuffix(filepath.Base(filepath.Dir(program)), "-d")
	return found && len(hash) == 64
}

// keepProgram makes that copy. Unless the folder is idle an earlier one stays, as jobs may be running it.
func (j Job) keepProgram(idle bool) error {
	path := j.lastingProgram()
	if _, err := os.Stat(path); path == j.Program || err == nil && !idle {
		return nil
	}
	source, err := os.Open(j.Program)
	if err != nil {
		return err
	}
	defer source.Close()
	err = atomicfile.Write(path, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
	if err != nil {
		return err
	}
	return os.Chmod(path, 0o755)
}
