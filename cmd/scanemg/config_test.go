package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/experiments"
)

// FuzzConfig passes a settings file through every flag of a simulation.
func FuzzConfig(f *testing.F) {
	f.Add([]byte("tissue = [96, 0.135, 5.24, 0.27]\nband = \"5:5000\"\n" +
		"corridor = [-1, 1]\nrate = 1e4\n[range]\nn0 = [1, 31]\n"))
	f.Add([]byte("\xff\xfen\x00o\x00i\x00s\x00e\x00=\x002\x00"))
	f.Fuzz(func(t *testing.T, content []byte) {
		cmd := new(cobra.Command)
		flags := newSimulationFlags(cmd, experiments.DefaultSimulation()).
			withRig().withGrid().withRanges().withFeatures()
		if setFlags(cmd.Flags(), content) != nil {
			return
		}
		if simulation, err := flags.simulation(); err == nil {
			if _, err := simulation.Schema(1); err != nil {
				t.Errorf("the flags passed a simulation that is not valid: %v", err)
			}
		}
	})
}

func TestALargeFileIsNoConfig(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.toml")
	for size, refused := range map[int]bool{maxConfigBytes: false, maxConfigBytes + 1: true} {
		if err := os.WriteFile(path, bytes.Repeat([]byte("#"), size), 0o666); err != nil {
			t.Fatal(err)
		}
		if err := applyConfig(new(cobra.Command).Flags(), path); (err != nil) != refused {
			t.Errorf("a comment of %d bytes gives the error %v", size, err)
		}
	}
}
