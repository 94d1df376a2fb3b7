// The progress of an estimator that is trained in the background.

import { find, part, say } from "./dom.js";
import { fetchProgress } from "./server.js";

const bar = find("training-progress", HTMLProgressElement);
let timer = 0;

/**
 * Shows the progress while the frame's estimate is pending.
 * @param {boolean} pending
 * @param {() => void} trained is called when an estimator may have become ready
 */
export function followTraining(pending, trained) {
  part("training").hidden = !pending;
  if (!pending) {
    clearInterval(timer);
    timer = 0;
    return;
  }
  if (timer) return;
  let waiting = 0;
  const poll = async () => {
    const progress = await fetchProgress().catch(() => undefined);
    if (!progress) return;
    const queue = progress.pending > 1 ? `, with ${progress.pending - 1} more to follow` : "";
    const stage = progress.stage || "starting";
    say("training-stage", `Training an estimator, which is kept for next time${queue}: ${stage}`);
    Object.assign(bar, { max: progress.total || 1, value: progress.done });
    if (progress.pending !== waiting || progress.pending === 0) trained();
    waiting = progress.pending;
  };
  timer = setInterval(poll, 500);
  void poll();
}
