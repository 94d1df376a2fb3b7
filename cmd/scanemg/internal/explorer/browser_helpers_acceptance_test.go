//go:build acceptance

package explorer

import (
	"context"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// A tab is the page in headless Chromium, which resolves no host names.
type tab struct {
	t   testing.TB
	ctx context.Context
	url string
}

// openTab serves s on loopback, and opens its page. The test fails if the page throws, or breaks its own policy.
func openTab(t testing.TB, s *Server) tab {
	path, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("CI") == "" {
		t.Skip(err)
	}
	server := httptest.NewServer(s)
	t.Cleanup(server.Close)

	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.StartTimeout(patience),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("js-flags", "--expose-gc"), chromedp.Flag("enable-precise-memory-info", true))
	ctx, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stopAllocator)
	ctx, stop := chromedp.NewContext(ctx)
	t.Cleanup(stop)

	page := tab{t, ctx, server.URL + "/"}
	page.do(chromedp.EmulateViewport(1400, 940))
	page.visit("")
	t.Cleanup(func() {
		if faults := value[[]string](page, "faults"); len(faults) > 0 {
			t.Errorf("the page's faults are %q", faults)
		}
	})
	return page
}

const patience = 3 * time.Minute

// watch notes the page's faults, and defines what the tests' expressions use.
const watch = `
	window.faults = [];
	addEventListener("error", (event) => faults.push(event.message));
	addEventListener("unhandledrejection", (event) => faults.push(String(event.reason)));
	addEventListener("securitypolicyviolation", (event) => faults.push(event.blockedURI));
	window.$ = (id) => document.getElementById(id);
	window.text = (id) => $(id).textContent;
	window.slide = (id, value) => Object.assign($(id), { value }).dispatchEvent(new Event("input"));
	window.drop = (name, content) => {
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File([content], name));
		document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
	};
	import("/figures.js").then((figures) => { window.figures = figures; })`

func (p tab) visit(query string) {
	p.t.Helper()
	p.do(chromedp.Navigate(p.url + query))
	p.run(watch)
	p.await(`text("commands") || text("error")`)
}

func (p tab) do(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	if err := chromedp.Do(p.ctx, actions...); err != nil {
		p.t.Fatal(err)
	}
}

// value returns that of an expression, or of the promise that it gives.
func value[T any](p tab, expression string) T {
	p.t.Helper()
	result, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	if err != nil {
		p.t.Fatalf("%s: %v", expression, err)
	}
	return result
}

func (p tab) run(statements string) {
	p.t.Helper()
	value[bool](p, "(async () => { await 0; "+statements+"\n; return true; })()")
}

// await waits until an expression is true.
func (p tab) await(expression string) {
	p.t.Helper()
	for start := time.Now(); !value[bool](p, "Boolean(window.figures && ("+expression+"))"); {
		if time.Since(start) > patience {
			p.t.Fatalf("%s never holds. The page says:\n%s", expression, value[string](p, "document.body.innerText"))
		}
		time.Sleep(50 * time.Millisecond)
	}
}

func (p tab) expect(expression string) {
	p.t.Helper()
	if !value[bool](p, "Boolean("+expression+")") {
		p.t.Errorf("%s does not hold", expression)
	}
}

// screenshot saves the window in the folder that SCANEMG_SCREENSHOTS names, if it is set.
func (p tab) screenshot(name string) {
	folder := os.Getenv("SCANEMG_SCREENSHOTS")
	if folder == "" {
		return
	}
	image := must(chromedp.Run(p.ctx, chromedp.CaptureScreenshot()))
	if err := os.WriteFile(filepath.Join(folder, name+".png"), image, 0o666); err != nil {
		p.t.Error(err)
	}
}
