// Joins the controls to the server, and the server to the figures.

/** @import { Subject } from "./server.js" */
import { connectControls } from "./controls.js";
import { download, find, part, say } from "./dom.js";
import { connectFigures, show } from "./figures.js";
import { connectPointer, drag } from "./pointer.js";
import { forgetReconstruction, reconstruct } from "./reconstruction.js";
import { fetchFile, fetchFrame, fetchMenu, latestOnly } from "./server.js";
import { put, state } from "./state.js";
import { followTraining } from "./training.js";
import { connectUpload, uploaded } from "./upload.js";

/** @param {unknown} error or undefined for none */
function showError(error) {
  const message = error instanceof Error ? error.message : "";
  say("error", message);
  part("error").hidden = !message;
  document.body.classList.toggle("stale", message !== ""); // the figures are then of an earlier scan
}

const menu = await fetchMenu().catch((error) => {
  showError(error);
  throw error;
});

/** @returns {Subject} */
function subject() {
  const own = uploaded();
  if (!own) return { query: state.toString() };
  return { ...own, query: own.query + (state.has("cleaned") ? "&cleaned=1" : "") };
}

let refit = false;

const update = latestOnly(async () => {
  const asked = subject();
  const how = { refit, holding: drag !== undefined };
  refit = false;
  try {
    if (asked.file && asked.file.size > menu.maxUpload) {
      const remedy = "use the commands profile, estimate and reconstruct";
      throw new Error(`${asked.file.name} is over the page's limit of ${menu.maxUpload >> 20} MB\n${remedy}`);
    }
    const frame = await fetchFrame(asked);
    if (asked.file !== subject().file) return; // its answer has been overtaken
    showError(undefined);
    show(frame, how);
    followTraining(frame.estimate.pending, update);
  } catch (error) {
    showError(error);
    followTraining(false, update);
    if (asked.file) find("reading-box", HTMLDetailsElement).open = true;
  }
});

function changed() {
  forgetReconstruction();
  part("unmove").hidden = !state.has("move");
  void update();
}

/**
 * @param {string} route
 * @param {string} name
 */
const save = (route, name) => fetchFile(route, subject()).then((file) => download(file, name), showError);

for (const key of ["whole", "cleaned"]) {
  const box = find(key, HTMLInputElement);
  box.checked = state.has(key);
  box.addEventListener("change", () => {
    put(key, box.checked ? "1" : "", "");
    refit = true;
    void update();
  });
}
part("reconstruct").addEventListener("click", () => reconstruct(subject()));
part("save-fibres").addEventListener("click", () => save("fibres", "fibres.csv"));
part("save-scan").addEventListener("click", () => {
  const format = find("format", HTMLSelectElement).value;
  void save(`scan/${format}`, `scan.${format}`);
});
part("copy").addEventListener("click", () => {
  navigator.clipboard.writeText(part("commands").textContent ?? "").catch(showError);
});

if (state.size === 0) put("size", menu.start, "standard");
connectControls(menu, changed);
connectUpload(() => {
  refit = true;
  changed();
});
connectFigures();
connectPointer(changed);
changed();
