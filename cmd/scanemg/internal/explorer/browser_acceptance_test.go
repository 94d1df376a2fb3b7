//go:build acceptance

package explorer

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/scanemg/scanemg/datasets/scans"
)

// modelPath is the stored model, unless SCANEMG_MODEL names a better one for screenshots and benchmarks.
var modelPath = cmp.Or(os.Getenv("SCANEMG_MODEL"), storedModel)

func TestThePageInChromium(t *testing.T) {
	page := openTab(t, serverWith(t, modelPath))
	for _, step := range []struct {
		name string
		test func(tab)
	}{
		{"sliders", testSliders}, {"pointer", testPointer}, {"keyboard", testKeyboard}, {"files", testFiles},
		{"bad values", testBadValues}, {"reconstruction", testReconstruction}, {"saving", testSaving},
		{"full size", testFullSize}, {"narrow screen", testNarrowScreen},
	} {
		t.Run(step.name, func(t *testing.T) {
			page := tab{t, page.ctx, page.url}
			page.visit("")
			step.test(page)
			page.expect("faults.length === 0")
		})
	}
}

func testSliders(p tab) {
	p.expect(`$("estimate-rows").rows.length === 8 && document.querySelectorAll(".slider").length === 26`)
	p.run(`window.before = $("map").toDataURL();
		performance.clearResourceTimings();
		for (let n0 = 1; n0 <= 20; n0++) slide("n0", n0)`)
	p.await(`figures.view.frame.fibres.length === 20 && text("commands").includes("simulate --n0 20 --out")`)
	p.expect(`$("map").toDataURL() !== before`)
	p.expect(`performance.getEntriesByType("resource").length <= 2`) // the states between are dropped

	p.run(`slide("jitter", 0.05); $("redraw").click()`)
	p.await(`location.search === "?n0=20&jitter=0.05&seed=2" && text("commands").includes("--seed 2")`)
	const picture = `$("section").toDataURL() + text("summary")`
	shown := value[string](p, picture)
	p.visit(value[string](p, "location.search"))
	p.expect(`$("n0").value === "20" && $("jitter").checkVisibility()`)
	if value[string](p, picture) != shown {
		p.t.Error("the URL does not bring the picture back")
	}
	p.do(chromedp.Click("#myopathic"))
	p.await(`text("commands").includes("simulate --n0 5 --v0 3 --cov 0.1 --seed 2 --out")`)
}

// placeOfFibre returns where the cross-section shows a fibre, in the window's pixels, and the pixels in a mm.
func placeOfFibre(p tab, index int) (x, y, scale float64) {
	place := value[[]float64](p, fmt.Sprintf(`import("/section.js").then(({ sectionAxes }) => {
		const box = $("section").getBoundingClientRect(), axes = sectionAxes(box, figures.view);
		const { x, y } = figures.view.frame.fibres[%d];
		return [box.left + axes.x(x), box.top + axes.y(y), axes.xScale];
	})`, index))
	return place[0], place[1], place[2]
}

func testPointer(p tab) {
	p.run(`window.before = figures.view.frame.fibres`)
	x, y, scale := placeOfFibre(p, 2)
	p.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y))
	p.await(`text("fibre").startsWith("Fibre 3:") && Math.abs($("at").value * 0.05 - 1.5 - before[2].y) < 0.04`)

	p.do(chromedp.DragAndDropXY(x, y, x+0.5*scale, y-scale))
	p.await(`Math.abs(figures.view.frame.fibres[2].y - before[2].y - 1) < 0.02 && location.search.includes("move=3_")`)
	p.expect(`Math.abs(figures.view.frame.fibres[2].x - before[2].x - 0.5) < 0.02`)
	p.expect(`figures.view.frame.fibres[1].x === before[1].x`)
	p.await(`text("commands").includes("--fibres fibres.csv")`)
	p.do(chromedp.Click("#unmove"))
	p.await(`figures.view.frame.fibres[2].y === before[2].y`)
}

func testKeyboard(p tab) {
	p.do(chromedp.Focus("#n0"), chromedp.KeyEvent(kb.ArrowRight))
	p.await(`figures.view.frame.fibres.length === 12`)
	p.run(`window.before = figures.view.frame.fibres`)
	p.do(chromedp.Focus("#section"), chromedp.KeyEvent("nn"+kb.ArrowUp+kb.ArrowUp))
	p.await(`Math.abs(figures.view.frame.fibres[1].y - before[1].y - 0.04) < 1e-6`)
	p.do(chromedp.Focus("#at"), chromedp.KeyEvent(kb.End))
	p.await(`text("at-text") === "1.5 mm"`)
	p.expect(`[...document.querySelectorAll("input, select")].every((one) => one.labels.length || one.ariaLabel)`)
}

func testFiles(p tab) {
	p.run(`drop("<img src=x>.csv", "no,scan\nat,all\n")`)
	p.await(`text("error").includes("<img src=x>.csv")`)
	p.expect(`document.images.length === 0 && text("own-name") === "<img src=x>.csv"`)
	p.screenshot("bad-file")

	p.run(`drop("mine.csv", await (await fetch("/api/scan/csv?n0=3&x0=0.3&y0=0.4")).text())`)
	p.await(`text("commands").includes("scanemg estimate mine.csv") && $("error").hidden`)
	p.expect(`text("estimate-rows").includes("not known") && !figures.view.frame.fibres`)
	p.do(chromedp.Click("#reconstruct"))
	p.await(`text("reconstruction").includes("explained")`)
	p.screenshot("own-file")

	p.do(chromedp.Click("#close-file"))
	p.await(`figures.view.frame.fibres && !figures.view.reconstruction`)
	p.run(`drop("large.csv", new Uint8Array(17 << 20))`)
	p.await(`text("error").includes("over the page's limit")`)
}

func testBadValues(p tab) {
	p.visit("?v0=fast")
	p.expect(`text("error").includes("v0 (mean conduction velocity) must be")`)
	p.run(`slide("v0", 4)`)
	p.await(`$("error").hidden && text("commands").includes("--v0 4")`)
}

func testReconstruction(p tab) {
	p.visit("?n0=6&r0=0.7&x0=0.3&dz=4&cov=0.05&seed=3")
	p.do(chromedp.Click("#reconstruct"))
	p.await(`figures.view.reconstruction`)
	p.expect(`figures.view.reconstruction.fibres.some(({ resolved }) => resolved)`)
	x, y, _ := placeOfFibre(p, 1)
	p.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y))
	p.await(`text("fibre").startsWith("Fibre")`)
	p.screenshot("explorer")
	p.run(`slide("r0", 0.5)`)
	p.expect(`!figures.view.reconstruction && text("reconstruction") === ""`)
}

func testSaving(p tab) {
	folder := p.t.TempDir()
	allow := browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: folder}
	must(chromedp.CallBrowser(p.ctx, browser.SetDownloadBehavior, allow))
	for name, button := range map[string]string{
		"scan.csv": "#save-scan", "fibres.csv": "#save-fibres", "map.png": "[data-figure=map]",
	} {
		p.do(chromedp.Click(button))
		for start := time.Now(); ; time.Sleep(50 * time.Millisecond) {
			info, err := os.Stat(filepath.Join(folder, name))
			if err == nil && info.Size() > 0 {
				break
			}
			if time.Since(start) > patience {
				p.t.Fatalf("%s is not saved: %v", name, err)
			}
		}
	}
	scan := must(scans.Read(filepath.Join(folder, "scan.csv"), scans.Options{}))
	if shown := value[float64](p, "figures.view.frame.peak"); scan.Peak() != shown {
		p.t.Errorf("the saved scan has a peak of %g µV, and the page's of %g", scan.Peak(), shown)
	}
}

func testFullSize(p tab) {
	p.run(`$("size").value = "full"; $("size").dispatchEvent(new Event("change")); slide("background", 8)`)
	p.await(`figures.view.frame.grid.positions === 301 && $("cleaned").checkVisibility()`)
	p.screenshot("full-size")
	p.run(`window.before = figures.view.frame.values`)
	p.do(chromedp.Click("#cleaned"))
	p.await(`figures.view.frame.values.some((value, i) => value !== before[i])`)
}

func testNarrowScreen(p tab) {
	p.do(chromedp.EmulateViewport(360, 740))
	p.visit("")
	p.run(`$("cov").scrollIntoView({ block: "end" })`)
	p.expect(`document.documentElement.scrollWidth <= innerWidth && $("map").getBoundingClientRect().top >= 0`)
	p.screenshot("narrow")
	p.run(`$("section-figure").scrollIntoView()`)
	p.screenshot("narrow-section")
}

func TestThePageWorksWhileItTrains(t *testing.T) {
	t.Setenv("SCANEMG_CACHE", t.TempDir())
	s := trainingServer(t)
	if err := s.estimators.turn.enter(t.Context()); err != nil { // the training waits until the page has been seen
		t.Fatal(err)
	}
	p := openTab(t, s)
	s.estimators.report("simulating", 30, 100)
	p.await(`text("training-stage").includes("simulating") && $("training-progress").position === 0.3`)
	p.run(`slide("n0", 4)`)
	p.await(`figures.view.frame.fibres.length === 4`)
	p.screenshot("training")
	s.estimators.turn.leave()
	p.await(`$("training").hidden && $("estimate-rows").rows.length > 0`)
}

// moveSlider makes the move of that number. It returns the ms from the slider's event
// until the browser has painted the scan and the estimate that it led to.
func moveSlider(p tab, number int) float64 {
	slider, to := "x0", 0.02*float64(number%37)
	if number%2 == 1 {
		slider, to = "v0", 3+0.05*float64(number%41)
	}
	return value[float64](p, fmt.Sprintf(`new Promise((resolve) => {
		const start = performance.now();
		// A task that is queued while the figures are drawn runs after their paint.
		const drawn = () => setTimeout(() => resolve(performance.now() - start));
		document.addEventListener("drawn", drawn, { once: true });
		slide(%q, %g);
	})`, slider, to))
}

func moveSliders(p tab, moves int) {
	for i := range moves {
		moveSlider(p, i)
	}
}

// heaps returns the MB that the server and the page hold, once their garbage is collected.
func heaps(p tab) (server, page float64) {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties pools
	runtime.ReadMemStats(&stats)
	page = value[float64](p, `gc({ type: "major", execution: "async" }).then(() => performance.memory.usedJSHeapSize)`)
	return float64(stats.HeapAlloc) / 1e6, page / 1e6
}

// A scan takes 0.15 MB, so keeping each would take 30 MB here.
func TestMovesLeaveNoMemoryBehind(t *testing.T) {
	p := openTab(t, serverWith(t, modelPath))
	moveSliders(p, 10)
	server, page := heaps(p)
	moveSliders(p, 200)
	serverAfter, pageAfter := heaps(p)
	if serverAfter-server > 1 || pageAfter-page > 2 {
		t.Errorf("the server grew by %.1f MB, and the page by %.1f MB", serverAfter-server, pageAfter-page)
	}
}

// BenchmarkSliderInChromium times moves inside the page, and weighs both heaps before and after them.
// Give the number of moves as -benchtime 10000x.
func BenchmarkSliderInChromium(b *testing.B) {
	for _, size := range sizes {
		b.Run(size.Name, func(b *testing.B) {
			p := openTab(b, serverWith(b, modelPath))
			p.visit("?size=" + size.Name)
			moveSliders(p, 20)
			server, page := heaps(p)
			var times []float64
			for b.Loop() {
				times = append(times, moveSlider(p, len(times)))
			}
			serverAfter, pageAfter := heaps(p)
			slices.Sort(times)
			b.ReportMetric(times[len(times)/2], "median-ms")
			b.ReportMetric(times[len(times)*99/100], "p99-ms")
			b.ReportMetric(serverAfter-server, "server-growth-MB")
			b.ReportMetric(pageAfter-page, "page-growth-MB")
		})
	}
}
