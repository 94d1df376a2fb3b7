/** @import { Frame, Menu, Progress, Reconstruction } from "./types.js" */

/** @typedef {{query: string, file?: File}} Subject a simulated scan, or a user's file */

/**
 * Fails with the server's own words if it refuses.
 * @param {string} route
 * @param {Subject} [subject]
 * @param {AbortSignal} [signal]
 */
async function ask(route, subject = { query: "" }, signal = undefined) {
  // A file that has changed on the disk cannot be read, and that must not look like a fault of the server.
  const body = await subject.file?.arrayBuffer();
  const request = body ? { method: "POST", body, signal } : { signal };
  const response = await fetch(`api/${route}?${subject.query}`, request).catch(() => {
    throw new Error("the server does not answer\nstart scanemg explore again");
  });
  if (!response.ok) throw new Error((await response.text()).trim());
  return response;
}

/** @returns {Promise<Menu>} */
export const fetchMenu = async () => (await ask("controls")).json();

/** @returns {Promise<Progress>} */
export const fetchProgress = async () => (await ask("training")).json();

/**
 * @param {Subject} subject
 * @param {AbortSignal} signal
 * @returns {Promise<Reconstruction>}
 */
export const fetchReconstruction = async (subject, signal) => (await ask("reconstruction", subject, signal)).json();

/**
 * @param {string} route
 * @param {Subject} subject
 */
export const fetchFile = async (route, subject) => (await ask(route, subject)).blob();

/**
 * @param {Subject} subject
 * @returns {Promise<Frame>}
 */
export async function fetchFrame(subject) {
  const bytes = await (await ask("frame", subject)).arrayBuffer();
  const length = new DataView(bytes).getUint32(0, true);
  const frame = JSON.parse(new TextDecoder().decode(new Uint8Array(bytes, 4, length)));
  frame.values = new Float32Array(bytes, 4 + length);
  return frame;
}

/**
 * Returns a function that runs a task, but never two at once. All calls during a run
 * lead to one more, so the states that a slider has passed meanwhile are never asked for.
 * @param {() => Promise<void>} task which must not fail
 */
export function latestOnly(task) {
  let running = false;
  let wanted = false;
  return async function run() {
    wanted = true;
    if (running) return;
    running = true;
    wanted = false;
    await task();
    running = false;
    if (wanted) void run();
  };
}
