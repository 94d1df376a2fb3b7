// Axes and marks on a canvas.

/** @import { Grid, Painter, Range, Surface, View } from "./types.js" */
import { short } from "./dom.js";

/** These are Okabe and Ito's, as in the reports. No two things differ by colour alone. */
export const colours = {
  blue: "#0072b2", vermilion: "#d55e00", green: "#007a59", orange: "#e69f00",
  ink: "#1c1c1c", grey: "#767676", rule: "#e4e4e4", white: "#fff",
};

/** The mark of the fibre that is picked. */
export const pickedPen = { colour: colours.ink, fill: colours.orange };

/** @typedef {{left: number, right: number, top: number, bottom: number}} Box in CSS pixels */
/** @typedef {{colour?: string, width?: number, dashes?: number[], fill?: string}} Pen */

/**
 * Clears a canvas, fits its pixels to a size, and paints it.
 * @param {HTMLCanvasElement} canvas
 * @param {{width: number, height: number, density: number}} size
 * @param {Painter} painter
 * @param {View} view
 */
export function paint(canvas, { width, height, density }, painter, view) {
  const [across, down] = [Math.round(width * density), Math.round(height * density)];
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  const context = canvas.getContext("2d");
  if (!context || width === 0) return;
  context.setTransform(density, 0, 0, density, 0, 0);
  context.fillStyle = colours.white;
  context.fillRect(0, 0, width + 1, height + 1);
  context.font = "12px system-ui, sans-serif";
  context.textBaseline = "middle";
  context.lineJoin = "round";
  painter({ context, width, height }, view);
}

/**
 * Returns the least of 1, 2 and 5 times a power of ten that is at least a value.
 * @param {number} value above zero
 */
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((multiple) => multiple * power >= value) ?? 10);
}

/**
 * @param {Range} range
 * @param {number} most
 */
function ticks({ low, high }, most) {
  const step = roundUp((high - low) / Math.max(most, 2));
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

/**
 * @param {Grid} grid
 * @param {number} index
 */
export const positionOf = (grid, index) => Number((grid.first + index * grid.step).toFixed(6));

/**
 * Returns the samples that lie within some times, with one more at each end.
 * @param {Grid} grid
 * @param {Range} times
 */
export function samplesIn(grid, times) {
  const interval = 1000 / grid.rate;
  const first = Math.max(0, Math.floor((times.low - grid.start) / interval));
  const end = Math.min(grid.samples, Math.ceil((times.high - grid.start) / interval) + 1);
  return { first, end, interval };
}

/** Axes map values to pixels and back. */
export class Axes {
  /**
   * @param {Box} box
   * @param {Range} across
   * @param {Range} up
   */
  constructor(box, across, up) {
    this.box = box;
    this.across = across;
    this.up = up;
    this.xScale = (box.right - box.left) / (across.high - across.low);
    this.yScale = (box.bottom - box.top) / (up.high - up.low);
  }

  /** @param {number} value */
  x(value) {
    return this.box.left + (value - this.across.low) * this.xScale;
  }

  /** @param {number} value */
  y(value) {
    return this.box.bottom - (value - this.up.low) * this.yScale;
  }

  /** @param {{offsetX: number, offsetY: number}} pointer */
  valuesAt({ offsetX, offsetY }) {
    return {
      x: this.across.low + (offsetX - this.box.left) / this.xScale,
      y: this.up.low + (this.box.bottom - offsetY) / this.yScale,
    };
  }

  /**
   * Draws the content within the axes, and then the axes.
   * @param {CanvasRenderingContext2D} context
   * @param {[string, string]} labels across and up
   * @param {() => void} content
   */
  draw(context, labels, content) {
    const { left, right, top, bottom } = this.box;
    context.save();
    context.beginPath();
    context.rect(left, top, right - left, bottom - top);
    context.clip();
    content();
    context.restore();

    line(context, [left, top, left, bottom, right, bottom], { colour: colours.grey });
    for (const value of ticks(this.across, (right - left) / 45)) {
      line(context, [this.x(value), bottom, this.x(value), bottom + 4], { colour: colours.grey });
      write(context, String(value).replace("-", "−"), this.x(value), bottom + 13, "center");
    }
    for (const value of ticks(this.up, (bottom - top) / 30)) {
      line(context, [left - 4, this.y(value), left, this.y(value)], { colour: colours.grey });
      write(context, String(value).replace("-", "−"), left - 7, this.y(value), "right");
    }
    write(context, labels[0], (left + right) / 2, bottom + 29, "center");
    writeUpward(context, labels[1], 8, (top + bottom) / 2);
  }
}

/**
 * Returns the box for axes on a surface, under one line of legend.
 * @param {{width: number, height: number}} surface
 * @param {number} right the margin there
 * @returns {Box}
 */
export const boxOn = ({ width, height }, right) => ({ left: 62, right: width - right, top: 24, bottom: height - 38 });

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Pen} pen
 */
export function finish(context, { colour, width = 1, dashes = [], fill }) {
  if (fill) {
    context.fillStyle = fill;
    context.fill();
  }
  if (colour) {
    Object.assign(context, { strokeStyle: colour, lineWidth: width });
    context.setLineDash(dashes);
    context.stroke();
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number[]} points x and y in turn
 * @param {Pen} pen
 */
export function line(context, points, pen) {
  context.beginPath();
  for (let i = 0; i < points.length; i += 2) context.lineTo(points[i], points[i + 1]);
  finish(context, pen);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number} x
 * @param {number} y
 * @param {number} radius
 * @param {Pen} pen
 */
export function circle(context, x, y, radius, pen) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  finish(context, pen);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {string} text
 * @param {number} x
 * @param {number} y
 * @param {CanvasTextAlign} [textAlign]
 */
export function write(context, text, x, y, textAlign = "left", fillStyle = colours.ink) {
  Object.assign(context, { textAlign, fillStyle });
  context.fillText(text, x, y);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {string} text
 * @param {number} x
 * @param {number} y
 */
export function writeUpward(context, text, x, y) {
  context.save();
  context.translate(x, y);
  context.rotate(-Math.PI / 2);
  write(context, text, 0, 0, "center");
  context.restore();
}

/** @typedef {[string, (x: number, y: number) => void]} Key a name, and what draws its mark */

/**
 * Draws a legend along the top.
 * @param {Surface} surface
 * @param {Key[]} keys
 */
export function legend({ context, width }, keys) {
  const widths = keys.map(([name]) => context.measureText(name).width + 32);
  const total = widths.reduce((sum, one) => sum + one, 0);
  const shrink = Math.min(1, width / total);
  context.save();
  context.scale(shrink, shrink);
  let x = Math.max(0, (width - total) / 2);
  keys.forEach(([name, mark], i) => {
    mark(x + 11, 10);
    write(context, name, x + 24, 10);
    x += widths[i];
  });
  context.restore();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {string} name
 * @param {Pen} pen
 * @returns {Key}
 */
export const lineKey = (context, name, pen) => [name, (x, y) => line(context, [x - 9, y, x + 9, y], pen)];

/**
 * @param {number} value
 * @param {string} unit
 */
export const measure = (value, unit) => `${short(value)} ${unit}`.trim();
