// The potential at one position, negative up.

/** @import { Painter, View } from "./types.js" */
import { rightMargin } from "./map.js";
import { Axes, boxOn, circle, colours, legend, line, lineKey, measure, positionOf, samplesIn, write } from "./plot.js";

const tracePen = { colour: colours.blue, width: 1.6 };
const arrivalPen = { colour: colours.orange, width: 2 };

/**
 * @param {{width: number, height: number}} surface
 * @param {View} view
 */
export const traceAxes = (surface, { times, amplitude }) =>
  new Axes(boxOn(surface, rightMargin), times, { low: -amplitude, high: amplitude });

/** @type {Painter} */
export function paintTrace(surface, view) {
  const { context } = surface;
  const { grid, values, fibres = [] } = view.frame;
  const { first, end, interval } = samplesIn(grid, view.times);
  const axes = traceAxes(surface, view);
  const { left, right, top, bottom } = axes.box;
  const fibre = fibres[view.fibre ?? -1];
  const points = Array.from({ length: end - first }, (_, i) => ({
    time: grid.start + (first + i) * interval,
    u: -values[(first + i) * grid.positions + view.position],
  }));

  axes.draw(context, ["Time (ms)", "µV, negative up"], () => {
    line(context, [left, axes.y(0), right, axes.y(0)], { colour: colours.rule });
    if (fibre) line(context, [axes.x(fibre.arrival), top, axes.x(fibre.arrival), bottom], arrivalPen);
    line(context, points.flatMap(({ time, u }) => [axes.x(time), axes.y(u)]), tracePen);

    const pointed = points[Math.round(((view.time ?? NaN) - grid.start) / interval) - first];
    if (!pointed) return;
    line(context, [axes.x(pointed.time), top, axes.x(pointed.time), bottom], { colour: colours.grey });
    circle(context, axes.x(pointed.time), axes.y(pointed.u), 3.5, { fill: colours.ink });
    write(context, `${measure(pointed.u, "µV")} at ${pointed.time.toFixed(2)} ms`, right - 4, top + 10, "right");
  });
  const keys = [lineKey(context, `at y = ${measure(positionOf(grid, view.position), "mm")}`, tracePen)];
  if (fibre) keys.push(lineKey(context, `fibre ${(view.fibre ?? 0) + 1} arrives`, arrivalPen));
  legend(surface, keys);
}
