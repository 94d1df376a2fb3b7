// The estimate's intervals against the truth.

/** @import { Frame, Interval, Painter } from "./types.js" */
import { clamp, find, fixed, make, paragraphs, part, short } from "./dom.js";
import { circle, colours, legend, line, lineKey, write } from "./plot.js";

/** @param {Interval} interval */
const labelOf = ({ name, unit }) => (unit ? `${name} (${unit})` : name);

/**
 * Words an estimate to between a tenth and a hundredth of the range of training, or of ten times its own size.
 * @param {Interval} interval
 */
function answerOf({ value, low, high, trained, blind }) {
  if (blind) return "a scan cannot tell";
  const scale = Math.min(trained.high - trained.low, 10 * Math.max(Math.abs(low), Math.abs(high)));
  const decimals = clamp(1 - Math.floor(Math.log10(scale)), 0, 4);
  return `${fixed(value, decimals)} (${fixed(low, decimals)} to ${fixed(high, decimals)})`;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number} x
 * @param {number} y
 */
const truthMark = (context, x, y) => line(context, [x, y - 8, x, y + 8], { colour: colours.ink, width: 2 });

/** @type {Painter} */
export function paintEstimate(surface, { frame: { estimate } }) {
  const { context, width, height } = surface;
  const { intervals = [], outOfRange } = estimate;
  /** @param {string[]} texts */
  const widest = (texts) => Math.max(0, ...texts.map((text) => context.measureText(text).width));
  const top = 26;
  const left = widest(intervals.map(labelOf)) + 10;
  const right = width - 12 - widest(["−0.00 (−0.00 to −0.00)", ...intervals.map(answerOf)]); // so that it holds still
  const pitch = (height - top) / intervals.length;
  const band = { colour: outOfRange ? "#c8c8c8" : "#f0b98e", width: 9 };
  const dot = { fill: outOfRange ? colours.grey : colours.vermilion };

  intervals.forEach((interval, row) => {
    const { trained, truth, blind } = interval;
    const y = top + (row + 0.5) * pitch;
    const [low, high] = [Math.min(trained.low, truth ?? Infinity), Math.max(trained.high, truth ?? -Infinity)];
    /** @param {number} value */
    const x = (value) => left + (value - low) / (high - low || 1) * (right - left);
    write(context, labelOf(interval), left - 8, y, "right");
    line(context, [x(trained.low), y, x(trained.high), y], { colour: colours.grey });
    if (!blind) {
      line(context, [x(interval.low), y, x(interval.high), y], band);
      circle(context, x(interval.value), y, 4, dot);
    }
    if (truth !== undefined) truthMark(context, x(truth), y);
    write(context, answerOf(interval), right + 10, y, "left", outOfRange || blind ? colours.grey : colours.ink);
  });

  const keys = [
    lineKey(context, outOfRange ? "out of range: does not hold" : "90% interval", band),
    lineKey(context, "range of training", { colour: colours.grey }),
  ];
  if (intervals.some(({ truth }) => truth !== undefined)) keys.push(["truth", (x, y) => truthMark(context, x, y)]);
  legend(surface, keys);
}

/**
 * Shows the estimate's warnings, and gives a screen reader its numbers.
 * @param {Frame} frame
 */
export function describeEstimate({ estimate, warnings = [] }) {
  const { intervals = [], fault } = estimate;
  find("estimate", HTMLCanvasElement).hidden = intervals.length === 0;
  part("estimate-rows").replaceChildren(...intervals.map((interval) => {
    const truth = interval.truth === undefined ? "not known" : short(interval.truth);
    return make("tr", {}, ...[labelOf(interval), answerOf(interval), truth].map((text) => make("td", {}, text)));
  }));
  const doubts = [...warnings, ...estimate.warnings ?? [], ...fault ? [`no estimate: ${fault}`] : []];
  part("remarks").replaceChildren(...paragraphs("warning", doubts), ...paragraphs("hint", estimate.notes));
}
