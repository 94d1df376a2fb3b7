// Scanemg simulates scanning EMG, estimates a motor unit's anatomy from a scan,
// and analyses and classifies surface and needle recordings.
//
// Run "scanemg help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/scanemg/scanemg/internal/atomicfile"
)

// Exit statuses.
const (
	exitFailed      = 1
	exitWrongCall   = 2
	exitInterrupted = 130
)

// interruptGrace is how long a job may take to stop by itself after Ctrl-C.
const interruptGrace = 500 * time.Millisecond

// A usageError is a fault in the call, as opposed to a job that failed.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

// usage marks err, unless it is nil, as a fault in the call.
func usage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

func main() {
	ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	app := &app{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	finished := make(chan error, 1)
	go func() { finished <- app.execute(ctx, os.Args[1:]) }()

	var err error
	select {
	case err = <-finished:
	case <-ctx.Done():
		select {
		case err = <-finished:
		case <-time.After(interruptGrace): // it may be blocked on input
			atomicfile.DiscardAll()
			err = ctx.Err()
		}
	}
	if err == nil {
		return
	}

	status := exitFailed
	switch {
	case ctx.Err() != nil:
		status, err = exitInterrupted, errors.New("interrupted")
	case errors.As(err, new(usageError)):
		status = exitWrongCall
	}
	// An error gives the fault on its first line, and the remedy on the next.
	message := withFlags(strings.TrimSpace(err.Error()))
	fmt.Fprintln(os.Stderr, "scanemg:", strings.ReplaceAll(message, "\n", "\n  "))
	os.Exit(status)
}
