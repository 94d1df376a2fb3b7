// Package browser opens reports in headless Chromium, for tests.
package browser

import (
	"bufio"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"sync"
)

// ErrNotInstalled says that there is no Chromium on the PATH.
var ErrNotInstalled = errors.New("chromium is not on the PATH")

// A Browser is a running Chromium, driven by the DevTools protocol over a pair of pipes.
// It resolves no host names. It is safe for concurrent use.
type Browser struct {
	mu       sync.Mutex
	process  *exec.Cmd
	commands *os.File
	replies  *bufio.Reader
	lastID   int
	session  string
	loaded   bool
	requests []string
}

// Start starts Chromium with its profile in a folder. It is killed when ctx ends.
func Start(ctx context.Context, profile string) (*Browser, error) {
	var path string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		path, _ = exec.LookPath(name)
		if path != "" {
			break
		}
	}
	if path == "" {
		return nil, ErrNotInstalled
	}
	args := []string{
		"--headless", "--remote-debugging-pipe", "--user-data-dir=" + profile,
		"--disable-gpu", "--disable-quic", "--no-first-run", "--no-proxy-server",
		"--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND",
	}
	if os.Geteuid() == 0 { // Chromium refuses to start its sandbox as root
		args = append(args, "--no-sandbox")
	}
	in, commands, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer in.Close()
	replies, out, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer out.Close()
	b := &Browser{
		process: exec.CommandContext(ctx, path, args...), commands: commands, replies: bufio.NewReader(replies),
	}
	b.process.ExtraFiles = []*os.File{in, out}
	context.AfterFunc(ctx, func() { replies.Close() })
	return b, b.process.Start()
}

// Close stops the browser.
func (b *Browser) Close() error {
	b.commands.Close() // Chromium ends with its pipe
	return b.process.Wait()
}

// A Page is what the browser made of a report.
type Page struct {
	Figures int
	Faults  []string // such as a request, an empty figure, or labels that overlap
}

//go:embed inspect.js
var inspectScript string

// Open loads a report from an absolute path in a window of that many pixels' width, and inspects it.
func (b *Browser) Open(path string, width int) (Page, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	address := (&url.URL{Scheme: "file", Path: path}).String()
	var err error
	var last reply
	call := func(method, params string) {
		if err == nil {
			last, err = b.call(method, params)
		}
	}
	b.session = ""
	call("Target.createTarget", `{"url": "about:blank"}`)
	call("Target.attachToTarget", `{"flatten": true, "targetId": `+quoted(last.TargetID)+`}`)
	b.session = last.SessionID
	call("Emulation.setDeviceMetricsOverride",
		fmt.Sprintf(`{"width": %d, "height": 900, "deviceScaleFactor": 1, "mobile": false}`, width))
	call("Network.enable", "{}")
	call("Log.enable", "{}")
	call("Page.enable", "{}")
	b.loaded, b.requests = false, nil
	call("Page.navigate", `{"url": `+quoted(address)+`}`)
	for err == nil && !b.loaded {
		_, err = b.read()
	}
	call("Runtime.evaluate", `{"awaitPromise": true, "returnByValue": true, "expression": `+quoted(inspectScript)+`}`)
	page := last.Result.Value
	if err == nil && last.ExceptionDetails != nil {
		err = fmt.Errorf("inspecting %s: %s", path, last.ExceptionDetails)
	}
	call("Page.close", "{}")
	for _, request := range b.requests {
		if request != address && !strings.HasPrefix(request, "data:") {
			page.Faults = append(page.Faults, "request: "+request)
		}
	}
	return page, err
}

func quoted(text string) string {
	encoded, _ := json.Marshal(text) // a string always encodes
	return string(encoded)
}

// A reply holds the fields that are used of any command's result.
type reply struct {
	TargetID, SessionID string
	Result              struct{ Value Page }
	ExceptionDetails    json.RawMessage
}

type message struct {
	ID                int
	SessionID, Method string
	Result            reply
	Error             *struct{ Message string }
	Params            struct {
		Request struct{ URL string }
		Entry   struct{ Source, Text string }
	}
}

func (b *Browser) call(method, params string) (reply, error) {
	b.lastID++
	session := ""
	if b.session != "" {
		session = `, "sessionId": ` + quoted(b.session)
	}
	_, err := fmt.Fprintf(b.commands, `{"id": %d, "method": %q, "params": %s%s}`+"\x00",
		b.lastID, method, params, session)
	if err != nil {
		return reply{}, err
	}
	for {
		switch m, err := b.read(); {
		case err != nil:
			return reply{}, err
		case m.ID == b.lastID && m.Error != nil:
			return reply{}, fmt.Errorf("%s: %s", method, m.Error.Message)
		case m.ID == b.lastID:
			return m.Result, nil
		}
	}
}

// read returns the next message, and notes what it says of the open page.
func (b *Browser) read() (m message, err error) {
	text, err := b.replies.ReadBytes(0)
	if err != nil {
		return m, fmt.Errorf("chromium has stopped: %w", err)
	}
	if err := json.Unmarshal(text[:len(text)-1], &m); err != nil || m.SessionID != b.session {
		return m, err
	}
	switch m.Method {
	case "Page.loadEventFired":
		b.loaded = len(b.requests) > 0 // the blank page that comes first makes none
	case "Network.requestWillBeSent":
		b.requests = append(b.requests, m.Params.Request.URL)
	case "Log.entryAdded":
		if m.Params.Entry.Source == "security" { // a request that the page's own policy stopped
			b.requests = append(b.requests, m.Params.Entry.Text)
		}
	}
	return m, nil
}
