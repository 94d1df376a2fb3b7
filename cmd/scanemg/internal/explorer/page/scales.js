// The figures' scales. They hold still while the scan fits them, so that what a slider changes can be seen.

/** @import { Frame, Range, View } from "./types.js" */
import { estimatedTerritory, middleOf } from "./section.js";

/**
 * @param {Frame} frame
 * @param {boolean} whole whether all times are wanted
 * @param {Range} [before]
 * @returns {Range}
 */
export function timesFor({ grid, window: { low, high } }, whole, before) {
  const all = { low: grid.start, high: grid.start + Math.max(grid.samples - 1, 1) * 1000 / grid.rate };
  if (whole || high <= low) return all;
  if (before && before.low <= low && before.high >= high && high - low > (before.high - before.low) / 3) return before;
  const margin = (high - low) / 5;
  return { low: Math.max(all.low, Math.floor(low - margin)), high: Math.min(all.high, Math.ceil(high + margin)) };
}

/**
 * @param {Frame} frame
 * @param {number} [before]
 */
export function amplitudeFor({ peak }, before = 0) {
  if (peak <= before && peak > before / 3) return before;
  const wanted = 1.1 * peak || 1;
  const step = 10 ** Math.floor(Math.log10(wanted)) / 2;
  return Number((Math.ceil(wanted / step) * step).toPrecision(3));
}

/**
 * Returns how far the cross-section reaches from the corridor's middle: to its ends, or in steps past them.
 * @param {Frame} frame
 */
export function reachFor(frame) {
  const corridor = frame.grid.positions * frame.grid.step / 2;
  const middle = middleOf(frame);
  const territory = frame.territory ?? estimatedTerritory(frame);
  const discs = [...territory ? [territory] : [], ...(frame.fibres ?? []).map(({ x, y }) => ({ x, y, radius: 0 }))];
  const reaches = discs.map(({ x, y, radius }) => Math.max(Math.abs(x), Math.abs(y - middle)) + radius);
  return corridor * Math.ceil(2 * Math.max(corridor, ...reaches) / corridor) / 2;
}

/**
 * @param {Frame} frame
 * @param {View} [before]
 */
export const sameGrid = (frame, before) => JSON.stringify(frame.grid) === JSON.stringify(before?.frame.grid);
