// The state of the simulation is the URL's query. It names only what differs from the usual.

export const state = new URLSearchParams(location.search);

let timer = 0;

/** Writes the state to the URL a little later, as browsers limit how often that may change. */
export function remember() {
  clearTimeout(timer);
  timer = setTimeout(() => history.replaceState(null, "", state.size > 0 ? `?${state}` : location.pathname), 200);
}

/**
 * @param {string} key
 * @param {string} value
 * @param {string} usual
 */
export function put(key, value, usual) {
  if (value === usual) state.delete(key);
  else state.set(key, value);
  remember();
}

/**
 * Returns all else to the usual.
 * @param {string[]} keys
 */
export function keepOnly(keys) {
  for (const key of new Set(state.keys())) {
    if (!keys.includes(key)) state.delete(key);
  }
  remember();
}

/**
 * Returns how far a fibre lies from where it was drawn, in mm.
 * @param {number} fibre its index
 */
export function offsetOf(fibre) {
  const move = state.getAll("move").find((text) => text.startsWith(`${fibre + 1}_`));
  const [, x = 0, y = 0] = move?.split("_").map(Number) ?? [];
  return { x, y };
}

/**
 * @param {number} fibre its index
 * @param {number} x mm from where it was drawn
 * @param {number} y
 */
export function setOffset(fibre, x, y) {
  for (const text of state.getAll("move")) {
    if (text.startsWith(`${fibre + 1}_`)) state.delete("move", text);
  }
  state.append("move", [fibre + 1, Number(x.toFixed(3)), Number(y.toFixed(3))].join("_"));
  remember();
}
