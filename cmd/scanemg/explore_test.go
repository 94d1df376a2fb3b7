package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/estimator"
)

// startExplore runs the command until the test ends, and returns what fetches a path from it.
func startExplore(t *testing.T, flags ...string) (get func(path string) []byte) {
	output, stdout := io.Pipe()
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error, 1)
	go func() {
		a := &app{stdout: stdout, stderr: io.Discard}
		ended <- a.execute(ctx, append([]string{"explore", "--no-open"}, flags...))
		stdout.Close()
	}()
	t.Cleanup(func() {
		stop()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	url, _ := bufio.NewReader(output).ReadString('\n')
	go io.Copy(io.Discard, output) // a pipe holds up even an empty write
	if !strings.HasPrefix(url, "http://127.0.0.1:") {
		t.Fatalf("the first line is %q", url)
	}
	return func(path string) []byte {
		response, err := http.Get(strings.TrimSpace(url) + path)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		if err != nil || response.StatusCode != http.StatusOK {
			t.Fatalf("%s: %v %s", path, err, body)
		}
		return body
	}
}

func TestTheExplorersCommandsGiveWhatItShows(t *testing.T) {
	stored, err := filepath.Abs("testdata/released/files/rich.model")
	if err != nil {
		t.Fatal(err)
	}
	get := startExplore(t, "--model", stored)
	t.Chdir(t.TempDir())
	run := func(line string, more ...string) []byte {
		var stdout bytes.Buffer
		a := &app{stdout: &stdout, stderr: io.Discard}
		if err := a.execute(t.Context(), append(strings.Fields(line)[1:], more...)); err != nil {
			t.Fatalf("%s: %v", line, err)
		}
		return stdout.Bytes()
	}
	queries := []string{
		"",
		"n0=5&r0=0.7&v0=4.25&z0=66&x0=0.3&y0=-0.2&dz=5&cov=0.07&seed=9&electrode=point&cannula=10",
		"move=2_0.3_-0.1&move=5_0_1&tau_exponent=1&jitter=0.02&band_low=20",
		"gain=2&tau=0.2&tau_exponent=0.5&anisotropy=3&fibre_length=120&tail=0.5&tail_decay=2&jitter=0.03&band_low=10&" +
			"band_high=5000&cannula=15&noise=2&clearance=0.1&branches=2&branch_spread=3&background=2&hum=5&wander=9",
		"size=full&n0=30",
	}
	if testing.Short() {
		queries = queries[:3]
	}
	for _, query := range queries {
		var frame struct {
			Commands []string
			Estimate struct{ Intervals []estimator.Estimate }
		}
		message := get("api/frame?" + query)
		if err := json.Unmarshal(message[4:4+binary.LittleEndian.Uint32(message)], &frame); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile("fibres.csv", get("api/fibres?"+query), 0o666); err != nil {
			t.Fatal(err)
		}
		run(frame.Commands[0])
		if scan, _ := os.ReadFile("scan.arrow"); !bytes.Equal(scan, get("api/scan/arrow?"+query)) {
			t.Errorf("%s gives another scan than ?%s", frame.Commands[0], query)
		}
		var results []estimator.Result
		estimate, _, _ := strings.Cut(frame.Commands[2], " --model") // the path may hold a space
		if err := json.Unmarshal(run(estimate, "--model", stored, "--json"), &results); err != nil {
			t.Fatal(err)
		}
		if got, shown := results[0].Estimates["n0"], frame.Estimate.Intervals[0]; got != shown {
			t.Errorf("for ?%s the command estimates %+v, and the page %+v", query, got, shown)
		}
	}
}
