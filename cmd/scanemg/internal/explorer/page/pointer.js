// What the pointer and the keyboard do in the figures.

/** @import { Fibre } from "./types.js" */
import { clamp, part } from "./dom.js";
import { pointAt, redraw, sizeOf, view } from "./figures.js";
import { mapAxes } from "./map.js";
import { sectionAxes } from "./section.js";
import { offsetOf, setOffset } from "./state.js";
import { traceAxes } from "./trace.js";

const [section, map, trace] = ["section", "map", "trace"].map(part);

/** @type {{fibre: number, x: number, y: number} | undefined} the pointer's place in mm at which the offset is zero */
export let drag;

/**
 * Returns the index of the fibre whose mark is nearest to the pointer, if one is near.
 * @param {PointerEvent} event
 * @param {(fibre: Fibre) => number[]} markOf
 */
function nearestFibre(event, markOf) {
  const marks = (view?.frame.fibres ?? []).map(markOf);
  const distances = marks.map(([x, y]) => Math.hypot(x - event.offsetX, y - event.offsetY));
  const least = Math.min(...distances);
  return least < (event.pointerType === "touch" ? 24 : 12) ? distances.indexOf(least) : undefined;
}

/** @param {PointerEvent} event */
function overMap(event) {
  if (!view) return;
  const axes = mapAxes(sizeOf(map), view);
  const { x, y } = axes.valuesAt(event);
  view.time = x;
  view.fibre = nearestFibre(event, (fibre) => [axes.x(fibre.arrival), axes.y(fibre.y)]);
  pointAt(y);
}

/** @param {PointerEvent} event */
function overTrace(event) {
  if (!view) return;
  view.time = traceAxes(sizeOf(trace), view).valuesAt(event).x;
  redraw();
}

function leave() {
  if (!view || drag) return;
  view.time = view.fibre = undefined;
  redraw();
}

/**
 * @param {PointerEvent} event
 * @param {() => void} moved
 */
function overSection(event, moved) {
  if (!view) return;
  const axes = sectionAxes(sizeOf(section), view);
  const { x, y } = axes.valuesAt(event);
  if (drag) {
    const { across, up } = axes;
    setOffset(drag.fibre, clamp(x, across.low, across.high) - drag.x, clamp(y, up.low, up.high) - drag.y);
    moved();
    return;
  }
  view.fibre = nearestFibre(event, (fibre) => [axes.x(fibre.x), axes.y(fibre.y)]);
  section.classList.toggle("grabbing", view.fibre !== undefined);
  pointAt(y);
  if (event.type === "pointerdown" && view.fibre !== undefined) {
    const offset = offsetOf(view.fibre);
    drag = { fibre: view.fibre, x: x - offset.x, y: y - offset.y };
    section.setPointerCapture(event.pointerId);
  }
}

/** @type {Record<string, number[] | undefined>} */
const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
/** @type {Record<string, number | undefined>} */
const turns = { n: 1, p: -1 };

/**
 * @param {KeyboardEvent} event
 * @param {() => void} moved
 */
function keyInSection(event, moved) {
  const fibres = view?.frame.fibres;
  if (!view || !fibres || event.ctrlKey || event.metaKey || event.altKey) return;
  const [turn, arrow] = [turns[event.key.toLowerCase()], arrows[event.key]];
  if (turn) {
    view.fibre = ((view.fibre ?? (turn > 0 ? -1 : 0)) + turn + fibres.length) % fibres.length;
    pointAt(fibres[view.fibre].y);
  } else if (arrow && view.fibre !== undefined) {
    const step = event.shiftKey ? 0.1 : 0.02; // mm
    const { x, y } = offsetOf(view.fibre);
    setOffset(view.fibre, x + step * arrow[0], y + step * arrow[1]);
    moved();
  } else {
    return;
  }
  event.preventDefault();
}

/** @param {() => void} moved is called when a fibre has been moved */
export function connectPointer(moved) {
  for (const type of /** @type {const} */ (["pointermove", "pointerdown"])) {
    map.addEventListener(type, overMap);
    trace.addEventListener(type, overTrace);
    section.addEventListener(type, (event) => overSection(event, moved));
  }
  for (const figure of [section, map, trace]) figure.addEventListener("pointerleave", leave);
  for (const type of ["pointerup", "pointercancel"]) {
    section.addEventListener(type, () => {
      drag = undefined;
    });
  }
  section.addEventListener("keydown", (event) => keyInSection(event, moved));
}
