// The scan as a map of time and position, negative up, with its trajectories.

/** @import { Painter, View } from "./types.js" */
import { clamp, short } from "./dom.js";
import {
  Axes, boxOn, circle, colours, legend, line, lineKey, pickedPen, positionOf, samplesIn, write, writeUpward,
} from "./plot.js";

/** The margin that holds the colour bar. The trace has the same, so that their times line up. */
export const rightMargin = 74;

const ridge = { colour: colours.ink, width: 1.3 };
const valley = { colour: colours.ink, dashes: [4, 3] };
const fractionPen = { colour: colours.green, width: 5 };

/** From blue through white to red, as pixels. The middle one is zero. */
const palette = (() => {
  const stops = [[5, 48, 97], [67, 147, 195], [255, 255, 255], [226, 110, 60], [120, 20, 10]];
  const bytes = new Uint8ClampedArray(4 * 255).fill(255);
  for (let level = 0; level < 255; level++) {
    const place = level / 254 * (stops.length - 1);
    const below = Math.min(Math.floor(place), stops.length - 2);
    const mixed = stops[below].map((value, i) => value + (place - below) * (stops[below + 1][i] - value));
    bytes.set(mixed, 4 * level);
  }
  return new Uint32Array(bytes.buffer);
})();

/**
 * @param {OffscreenCanvas} canvas
 * @param {number} width
 * @param {number} height
 * @param {(pixels: Uint32Array) => void} fill
 */
function setPixels(canvas, width, height, fill) {
  const image = new ImageData(width, height);
  fill(new Uint32Array(image.data.buffer));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
}

const bar = new OffscreenCanvas(1, 1);
setPixels(bar, 1, palette.length, (pixels) => pixels.set(palette.toReversed()));
const heat = new OffscreenCanvas(1, 1);

/**
 * @param {{width: number, height: number}} surface
 * @param {View} view
 */
export function mapAxes(surface, { frame: { grid }, times }) {
  const corridor = { low: positionOf(grid, -0.5), high: positionOf(grid, grid.positions - 0.5) };
  return new Axes(boxOn(surface, rightMargin), times, corridor);
}

/**
 * A pixel that stands for several samples shows the largest, so that no spike is lost.
 * @param {CanvasRenderingContext2D} context
 * @param {Axes} axes
 * @param {View} view
 */
function drawHeat(context, axes, { frame: { grid, values }, times, amplitude }) {
  const { first, end, interval } = samplesIn(grid, times);
  const stride = Math.ceil((end - first) / 1200);
  const columns = Math.ceil((end - first) / stride);
  setPixels(heat, columns, grid.positions, (pixels) => {
    for (let column = 0; column < columns; column++) {
      const from = first + column * stride;
      const to = Math.min(from + stride, end);
      for (let position = 0; position < grid.positions; position++) {
        let largest = 0;
        for (let sample = from; sample < to; sample++) {
          const value = values[sample * grid.positions + position];
          if (Math.abs(value) > Math.abs(largest)) largest = value;
        }
        const level = Math.round(127 - 127 * clamp(largest / amplitude, -1, 1));
        pixels[(grid.positions - 1 - position) * columns + column] = palette[level];
      }
    }
  });
  const { top, bottom } = axes.box;
  const left = axes.x(grid.start + (first - 0.5) * interval);
  context.drawImage(heat, left, top, columns * stride * interval * axes.xScale, bottom - top);
}

/** @type {Painter} */
export function paintMap(surface, view) {
  const { context } = surface;
  const { grid, trajectories = [], fractions = [], fibres = [] } = view.frame;
  const axes = mapAxes(surface, view);
  const { left, right, top, bottom } = axes.box;
  axes.draw(context, ["Time (ms)", "Position, y (mm)"], () => {
    drawHeat(context, axes, view);
    for (const { sign, times, positions } of trajectories) {
      line(context, times.flatMap((time, i) => [axes.x(time), axes.y(positions[i])]), sign > 0 ? ridge : valley);
    }
    for (const { low, high } of fractions) line(context, [left + 5, axes.y(low), left + 5, axes.y(high)], fractionPen);
    const y = axes.y(positionOf(grid, view.position));
    line(context, [left, y, right, y], { colour: colours.grey });
    if (view.time !== undefined) {
      line(context, [axes.x(view.time), top, axes.x(view.time), bottom], { colour: colours.grey });
    }
    const fibre = fibres[view.fibre ?? -1];
    if (fibre) circle(context, axes.x(fibre.arrival), axes.y(fibre.y), 6, pickedPen);
  });

  context.drawImage(bar, right + 10, top, 10, bottom - top);
  write(context, short(view.amplitude), right + 24, top + 4);
  write(context, "0", right + 24, (top + bottom) / 2);
  write(context, short(-view.amplitude), right + 24, bottom - 4);
  writeUpward(context, "µV, negative up", surface.width - 9, (top + bottom) / 2);
  legend(surface, [
    lineKey(context, "positive trajectory", ridge), lineKey(context, "negative trajectory", valley),
    lineKey(context, "fraction", fractionPen),
  ]);
}
