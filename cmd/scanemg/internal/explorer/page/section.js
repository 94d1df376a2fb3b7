// A section across the muscle, to scale, with the skin toward the top.

/** @import { FittedFibre, Frame, Painter, View } from "./types.js" */
/** @import { Key } from "./plot.js" */
import { clamp } from "./dom.js";
import { Axes, boxOn, circle, colours, finish, legend, line, lineKey, pickedPen, positionOf } from "./plot.js";

const truePen = { colour: colours.blue, fill: "#0072b210" };
const estimatedPen = { colour: colours.vermilion, width: 1.5, dashes: [6, 4] };
const resolvedPen = { colour: colours.ink, width: 1.6 };
const unresolvedPen = { colour: colours.grey, dashes: [2, 2] };

/** @param {Frame} frame */
export const middleOf = ({ grid }) => positionOf(grid, (grid.positions - 1) / 2);

/**
 * @param {{width: number, height: number}} surface
 * @param {View} view
 */
export function sectionAxes(surface, { frame, reach }) {
  const box = boxOn(surface, 10);
  const aspect = (box.right - box.left) / (box.bottom - box.top);
  const [across, up] = [reach * Math.max(aspect, 1), reach / Math.min(aspect, 1)];
  const middle = middleOf(frame);
  return new Axes(box, { low: -across, high: across }, { low: middle - up, high: middle + up });
}

/**
 * Returns the territory that the estimate gives, unless that is not to be trusted.
 * @param {Frame} frame
 */
export function estimatedTerritory({ estimate }) {
  const [x, y, radius] = ["x0", "y0", "r0"].map((name) => estimate.intervals?.find((row) => row.name === name));
  if (estimate.outOfRange || !x || !y || !radius) return undefined;
  return { x: x.value, y: y.value, radius: radius.value };
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Axes} axes
 * @param {View} view
 */
function drawNeedle(context, axes, { frame: { grid }, position }) {
  const x = axes.x(0);
  const tip = axes.y(positionOf(grid, position));
  const { left, right, top } = axes.box;
  const corridor = [x, axes.y(grid.first), x, axes.y(positionOf(grid, grid.positions - 1))];
  line(context, corridor, { colour: colours.grey, dashes: [1, 3] });
  line(context, [left, tip, right, tip], { colour: colours.rule });
  const outline = [x - 4, top - 1, x - 4, tip + 7, x + 4, tip - 7, x + 4, top - 1];
  line(context, outline, { colour: colours.grey, fill: "#d9d9d9b0" });
  circle(context, x, tip, 2.5, { fill: colours.ink });
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number} x
 * @param {number} y
 */
function cross(context, x, y) {
  line(context, [x - 5, y - 5, x + 5, y + 5], resolvedPen);
  line(context, [x - 5, y + 5, x + 5, y - 5], resolvedPen);
}

/**
 * A fibre that may lie on either side of the corridor is drawn on both.
 * @param {CanvasRenderingContext2D} context
 * @param {Axes} axes
 * @param {FittedFibre} fibre
 */
function drawFitted(context, axes, { x, y, resolved, either_side: eitherSide, ellipse: { major, minor, angle } }) {
  if (!resolved) {
    circle(context, axes.x(x.value), axes.y(y.value), 7, unresolvedPen);
    return;
  }
  for (const side of eitherSide ? [1, -1] : [1]) {
    const [across, up] = [axes.x(side * x.value), axes.y(y.value)];
    cross(context, across, up);
    const turn = -side * angle * Math.PI / 180;
    context.beginPath();
    context.ellipse(across, up, major * axes.xScale, minor * axes.xScale, turn, 0, 2 * Math.PI);
    finish(context, { colour: colours.ink });
  }
}

/** @type {Painter} */
export function paintSection(surface, view) {
  const { context } = surface;
  const { territory, fibres = [] } = view.frame;
  const axes = sectionAxes(surface, view);
  const estimated = estimatedTerritory(view.frame);
  const fitted = view.reconstruction?.fibres ?? [];
  const radius = clamp(0.035 * axes.xScale, 2, 5);

  axes.draw(context, ["Across the corridor, x (mm)", "Along the corridor, y (mm)"], () => {
    for (const [disc, pen] of /** @type {const} */ ([[territory, truePen], [estimated, estimatedPen]])) {
      if (disc) circle(context, axes.x(disc.x), axes.y(disc.y), disc.radius * axes.xScale, pen);
    }
    drawNeedle(context, axes, view);
    for (const { x, y } of fibres) circle(context, axes.x(x), axes.y(y), radius, { fill: colours.blue });
    const picked = fibres[view.fibre ?? -1];
    if (picked) circle(context, axes.x(picked.x), axes.y(picked.y), 6, pickedPen);
    for (const fibre of fitted) drawFitted(context, axes, fibre);
  });

  /** @type {Key[]} */
  const keys = [];
  if (territory) keys.push(["fibre", (x, y) => circle(context, x, y, 4, { fill: colours.blue })]);
  if (estimated) keys.push(lineKey(context, "estimated territory", estimatedPen));
  if (fitted.length > 0) {
    keys.push(["resolved", (x, y) => cross(context, x, y)]);
    keys.push(["not resolved", (x, y) => circle(context, x, y, 6, unresolvedPen)]);
  }
  legend(surface, keys);
}
