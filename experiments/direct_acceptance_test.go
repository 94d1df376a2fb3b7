//go:build acceptance

package experiments

import (
	"bufio"
	"encoding/binary"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/testenv"
	"github.com/scanemg/scanemg/model"
)

// directDriver reads a count of fibres and then x, y, z and v of each, and writes their concentric scan.
const directDriver = `
#define main benchmark
#include "direct.c"
#undef main
int main(void) {
  Tissue physiological = {96, 0.135, 5.24, 0.27};
  Contact contacts[128];
  int m = core(contacts, 32);
  static _Alignas(64) float out[SAMPLES][LANES];
  Fibre fibres[64];
  for (int n; fread(&n, sizeof n, 1, stdin) && n <= 64 && fread(fibres, sizeof *fibres, n, stdin);) {
    scan(fibres, n, contacts, m, &physiological, 4, out);
    fwrite(out, sizeof out, 1, stdout);
    fflush(stdout);
  }
}`

// directScanner returns a function that makes default scans with the direct sum in C,
// which shares no code with our solver. The noise is not our solver's either.
func directScanner(t *testing.T) func([]model.Fibre, *rand.Rand) *electrode.Scan {
	reference, folder := testenv.Path(t, "reference"), t.TempDir()
	if _, err := exec.LookPath("cc"); err != nil {
		t.Skip("there is no C compiler")
	}
	source, program := filepath.Join(folder, "driver.c"), filepath.Join(folder, "driver")
	must(0, os.WriteFile(source, []byte(directDriver), 0o666))
	if out, err := exec.Command("cc", "-O3", "-march=native", "-ffast-math", "-fopenmp-simd",
		"-funroll-loops", "-I", reference, source, "-o", program, "-lm").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	cmd := exec.Command(program)
	in, out := must(cmd.StdinPipe()), bufio.NewReader(must(cmd.StdoutPipe()))
	must(0, cmd.Start())
	t.Cleanup(func() {
		in.Close()
		io.Copy(io.Discard, out)
		cmd.Wait()
	})

	const lanes = 64
	setup := electrode.DefaultSetup()
	values := make([]float32, setup.Grid.Samples*lanes)
	return func(fibres []model.Fibre, rng *rand.Rand) *electrode.Scan {
		request := binary.NativeEndian.AppendUint32(nil, uint32(len(fibres)))
		for _, f := range fibres {
			request = must(binary.Append(request, binary.NativeEndian, []float64{f.X, f.Y, f.Z, f.Velocity}))
		}
		must(in.Write(request))
		must(0, binary.Read(out, binary.NativeEndian, values))
		scan := electrode.NewScan(setup.Grid)
		for sample := range setup.Grid.Samples {
			row := scan.Row(sample)
			for position := range row {
				row[position] = values[sample*lanes+position] + float32(setup.Noise*rng.NormFloat64())
			}
		}
		return scan
	}
}
