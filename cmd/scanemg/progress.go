package main

import (
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// A progressBar shows the current stage of a job on one line.
type progressBar struct {
	mu    sync.Mutex
	stage string
	bar   *progressbar.ProgressBar
}

// progress is the callback that commands give to long jobs. It draws only on a terminal.
func (a *app) progress(stage string, done, total int) {
	terminal, ok := a.stderr.(*os.File)
	if a.quiet || !ok || !term.IsTerminal(int(terminal.Fd())) {
		return
	}
	p := &a.bar
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar == nil || stage != p.stage || total != p.bar.GetMax() || p.bar.IsFinished() {
		p.erase()
		p.stage = stage
		p.bar = progressbar.NewOptions(total,
			progressbar.OptionSetWriter(terminal),
			progressbar.OptionSetDescription(stage),
			progressbar.OptionSetWidth(24),
			progressbar.OptionShowCount(),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionClearOnFinish())
	}
	_ = p.bar.Set(done) // a bar that cannot be drawn must not stop the job
}

// clear frees the line for other text. The next report of progress draws the bar anew.
func (p *progressBar) clear() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.erase()
}

func (p *progressBar) erase() {
	if p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}
