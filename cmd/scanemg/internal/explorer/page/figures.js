// The four figures, and the view that they share.

/** @import { Frame, Painter, View } from "./types.js" */
import { clamp, download, find, fixed, make, part, say } from "./dom.js";
import { describeEstimate, paintEstimate } from "./estimate.js";
import { paintMap } from "./map.js";
import { measure, paint, positionOf } from "./plot.js";
import { amplitudeFor, reachFor, sameGrid, timesFor } from "./scales.js";
import { paintSection } from "./section.js";
import { put, state } from "./state.js";
import { paintTrace } from "./trace.js";

/** @type {Record<string, Painter>} by the ids of their canvases */
const painters = { section: paintSection, map: paintMap, estimate: paintEstimate, trace: paintTrace };
const positionSlider = find("at", HTMLInputElement);

/** @type {View | undefined} */
export let view;
let requested = false;
let fresh = false;

/** @param {HTMLElement} canvas */
export const sizeOf = (canvas) => ({ width: canvas.clientWidth, height: canvas.clientHeight });

/**
 * @param {Frame} frame
 * @param {{holding: boolean, refit: boolean}} how whether a fibre is being dragged, and whether to choose new scales
 */
export function show(frame, { holding, refit }) {
  const before = sameGrid(frame, view) ? view : undefined;
  const scales = refit ? undefined : before;
  view = {
    ...before, frame,
    position: before?.position ?? firstPosition(frame),
    times: timesFor(frame, state.has("whole"), scales?.times),
    amplitude: amplitudeFor(frame, scales?.amplitude),
    reach: holding && before ? before.reach : reachFor(frame),
  };
  fresh = true;
  redraw();
}

/** @param {Frame} frame */
function firstPosition({ grid }) {
  const index = (Number(state.get("at") ?? NaN) - grid.first) / grid.step;
  return clamp(Math.round(Number.isNaN(index) ? (grid.positions - 1) / 2 : index), 0, grid.positions - 1);
}

/**
 * Shows the trace that is nearest to a place.
 * @param {number} y mm
 */
export function pointAt(y) {
  if (!view) return;
  const { grid } = view.frame;
  view.position = clamp(Math.round((y - grid.first) / grid.step), 0, grid.positions - 1);
  put("at", String(positionOf(grid, view.position)), "0");
  redraw();
}

/** Draws the view before the browser next paints. The document gets the event "drawn" for each new frame. */
export function redraw() {
  if (requested) return;
  requested = true;
  requestAnimationFrame(() => {
    requested = false;
    if (!view) return;
    if (fresh) describeFrame(view.frame);
    describePointer(view);
    for (const [id, painter] of Object.entries(painters)) {
      const canvas = find(id, HTMLCanvasElement);
      paint(canvas, { ...sizeOf(canvas), density: devicePixelRatio }, painter, view);
    }
    if (fresh) document.dispatchEvent(new Event("drawn"));
    fresh = false;
  });
}

/** @param {Frame} frame */
function describeFrame(frame) {
  const facts = [
    `peak ${measure(frame.peak, "µV")}`, `noise ${measure(frame.noise, "µV")}`,
    `trajectories ${frame.trajectories?.length ?? 0}`, `fractions ${frame.fractions?.length ?? 0}`,
    `cross-section ${measure(frame.crossSection, "mm")}`,
  ];
  say("summary", `Profile${frame.crowded ? ", without other units" : ""}: ${facts.join(", ")}`);
  say("commands", frame.commands.join("\n"));
  part("cleaned-label").hidden = !frame.crowded;
  describeEstimate(frame);
}

/** @param {View} shown */
function describePointer({ frame: { grid, fibres }, position, fibre: index = -1 }) {
  const place = measure(positionOf(grid, position), "mm");
  Object.assign(positionSlider, { max: grid.positions - 1, value: position, ariaValueText: place });
  say("at-text", place);
  const fibre = fibres?.[index];
  if (fibre) {
    const { x, y, z, velocity } = fibre;
    const where = `x ${fixed(x, 2)}, y ${fixed(y, 2)}, end plate ${fixed(z, 1)} mm`;
    say("fibre", `Fibre ${index + 1}: ${where}; ${measure(velocity, "m/s")}`);
  } else {
    say("fibre", fibres ? "Drag a fibre, or pick one with N and P and use the arrow keys." : "");
  }
}

export function connectFigures() {
  addEventListener("resize", redraw);
  positionSlider.addEventListener("input", () => {
    if (view) pointAt(positionOf(view.frame.grid, positionSlider.valueAsNumber));
  });
  for (const button of document.querySelectorAll("[data-figure]")) {
    button.addEventListener("click", () => save(button.getAttribute("data-figure") ?? ""));
  }
}

/**
 * Saves a figure at three times the page's resolution.
 * @param {string} id
 */
function save(id) {
  if (!view) return;
  const canvas = make("canvas", {});
  paint(canvas, { ...sizeOf(part(id)), density: 3 }, painters[id], { ...view, time: undefined });
  canvas.toBlob((image) => image && download(image, `${id}.png`));
}
