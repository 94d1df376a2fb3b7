// The button that reconstructs the fibres.

/** @import { Subject } from "./server.js" */
import { paragraphs, part } from "./dom.js";
import { redraw, view } from "./figures.js";
import { fetchReconstruction } from "./server.js";

const verdict = part("reconstruction");
let search = new AbortController();

/** Stops any search and removes its fibres, which belong to another scan. */
export function forgetReconstruction() {
  search.abort();
  verdict.replaceChildren();
  if (view) view.reconstruction = undefined;
}

/** @param {Subject} subject */
export async function reconstruct(subject) {
  forgetReconstruction();
  search = new AbortController();
  const { signal } = search;
  verdict.append(...paragraphs("hint", ["Searching for the fibres…"]));
  try {
    const result = await fetchReconstruction(subject, signal);
    if (signal.aborted || !view) return;
    view.reconstruction = result;
    const summary = paragraphs(result.explained ? "hint" : "warning", [`Reconstruction: ${result.summary}`]);
    verdict.replaceChildren(...summary, ...paragraphs("warning", result.warnings));
    redraw();
  } catch (error) {
    if (!signal.aborted && error instanceof Error) verdict.replaceChildren(...paragraphs("warning", [error.message]));
  }
}
