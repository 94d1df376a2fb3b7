package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/cmd/scanemg/internal/explorer"
	"github.com/scanemg/scanemg/estimator"
)

func init() { commands = append(commands, newExplore) }

// An exploreCall holds the flags of explore.
type exploreCall struct {
	model, address string
	noOpen         bool
}

// An exploring is the result of explore.
type exploring struct {
	URL string `json:"url"`
}

func newExplore(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "explore",
		GroupID: groupScans,
		Short:   "Move a unit's sliders in the browser, and watch its scan and estimate change",
		Long: `Explore serves one page to this machine alone, prints its URL, and opens it in the
browser. It runs until Ctrl-C.

The page shows a unit's fibres, its scan and the estimate beside each other, and
reconstructs the fibres. It also takes a scan of your own.

Without --model it uses the estimators that 'scanemg estimate' keeps, and trains
a missing one in the background.

On a remote machine, give --listen 8750 --no-open, and reach it through a tunnel:
ssh -N -L 8750:127.0.0.1:8750 HOST`,
		Example: `  scanemg explore
  scanemg explore --model results/estimator.model --listen 8750 --no-open`,
		Args: cobra.NoArgs,
	}
	call, flags := new(exploreCall), cmd.Flags()
	flags.StringVar(&call.model, "model", "", "the estimator's `file`, from run or train (default one that is trained)")
	flags.StringVar(&call.address, "listen", "127.0.0.1:0", "a port, or an `address` on loopback; port 0 is a free one")
	flags.BoolVar(&call.noOpen, "no-open", false, "do not open the browser")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return call.run(cmd.Context(), a) }
	return cmd
}

func (c exploreCall) run(ctx context.Context, a *app) error {
	options, err := c.options(a)
	if err != nil {
		return err
	}
	listener, err := explorer.Listen(c.address)
	if errors.Is(err, explorer.ErrAddress) {
		const remedy = "give a port, such as 8750; from another machine, use ssh -N -L 8750:127.0.0.1:8750 HOST"
		return usage(fmt.Errorf("--listen: %w\n%s", err, remedy))
	}
	if err != nil {
		return fmt.Errorf("%w\ngive another port, or leave out --listen to take a free one", err)
	}
	defer listener.Close()
	server := explorer.New(options)
	defer server.Close()

	url := fmt.Sprintf("http://%v/", listener.Addr())
	err = show(a, exploring{url}, func(w io.Writer) { fmt.Fprintln(w, url) })
	if err != nil {
		return err
	}
	a.note("the explorer runs until Ctrl-C")
	if !c.noOpen {
		go openInBrowser(a, url)
	}
	return server.Serve(ctx, listener)
}

func (c exploreCall) options(a *app) (options explorer.Options, err error) {
	options = explorer.Options{ModelPath: c.model, Warn: a.warn, Reword: withFlags}
	options.Training = estimator.Options{Seed: a.seed, Workers: a.workers}
	if a.workers == 0 { // one core is left to the sliders
		options.Training.Workers = max(1, runtime.GOMAXPROCS(0)-1)
	}
	if c.model == "" {
		return options, nil
	}
	options.Model, err = estimator.Open(c.model)
	if err != nil {
		return options, err
	}
	if err := options.Model.TakesScans(); err != nil {
		return options, fmt.Errorf("%s: %w", c.model, err)
	}
	return options, nil
}

// openInBrowser may not return until the browser is closed.
func openInBrowser(a *app, url string) {
	const failure = "no browser could be opened; open the URL yourself"
	var opener *exec.Cmd
	switch {
	case runtime.GOOS == "darwin":
		opener = exec.Command("open", url)
	case runtime.GOOS == "windows":
		opener = exec.Command("rundll32", "url.dll,FileProtocolHandler", url)
	case os.Getenv("DISPLAY")+os.Getenv("WAYLAND_DISPLAY")+os.Getenv("BROWSER") != "":
		opener = exec.Command("xdg-open", url)
	default: // xdg-open would start a text browser
		a.note(failure)
		return
	}
	if opener.Run() != nil {
		a.note(failure)
	}
}
