// A scan of the user's own, which takes the place of the simulation while it is open.

/** @import { Subject } from "./server.js" */
import { find, part, say } from "./dom.js";

const chooser = find("file", HTMLInputElement);
const reading = find("reading", HTMLFormElement);

/** @type {File | undefined} */
let file;

/** @returns {Subject | undefined} */
export function uploaded() {
  if (!file) return undefined;
  const query = new URLSearchParams({ name: file.name });
  for (const [key, value] of new FormData(reading)) {
    if (typeof value === "string" && value !== "") query.set(key, value);
  }
  return { query: query.toString(), file };
}

/** @param {() => void} changed is called when another scan is to be shown */
export function connectUpload(changed) {
  /** @param {File} [chosen] */
  const open = (chosen) => {
    file = chosen;
    chooser.value = ""; // so that the same file can be chosen again
    say("own-name", file?.name ?? "");
    part("own").hidden = !file;
    part("simulation").hidden = part("saving").hidden = Boolean(file);
    changed();
  };
  chooser.addEventListener("change", () => open(chooser.files?.[0] ?? file));
  reading.addEventListener("change", () => open(file));
  reading.addEventListener("submit", (event) => event.preventDefault());
  part("close-file").addEventListener("click", () => {
    open(undefined);
    chooser.focus();
  });

  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("dropping");
    const dropped = event.dataTransfer?.files[0];
    if (dropped) open(dropped);
  });
}
