// The sliders, menus and buttons that change the simulation.

/** @import { Menu, Size, Slider } from "./types.js" */
import { find, make, part } from "./dom.js";
import { keepOnly, put, state } from "./state.js";

const sizeMenu = find("size", HTMLSelectElement);
const electrodeMenu = find("electrode", HTMLSelectElement);

/** The keys that outlast a preset or a change of size. */
const lasting = ["electrode", "seed", "whole", "cleaned"];

/**
 * @param {Menu} menu
 * @param {() => void} changed is called after each change of the state
 */
export function connectControls(menu, changed) {
  /** @type {Size} */
  let size;
  const build = () => {
    size = menu.sizes.find(({ name }) => name === state.get("size")) ?? menu.sizes[0];
    sizeMenu.value = size.name;
    electrodeMenu.value = state.get("electrode") ?? "concentric";
    part("parameters").replaceChildren(...size.parameters.map((slider) => sliderRow(slider, changed)));
    part("conditions").replaceChildren(...size.conditions.map((slider) => sliderRow(slider, changed)));
  };
  /** @param {() => void} change */
  const rebuildAfter = (change) => () => {
    change();
    build();
    changed();
  };
  build();
  find("conditions-box", HTMLDetailsElement).open = menu.sizes[0].conditions.some(({ name }) => state.has(name));

  sizeMenu.addEventListener("change", rebuildAfter(() => {
    keepOnly(lasting);
    put("size", sizeMenu.value, "standard");
  }));
  electrodeMenu.addEventListener("change", rebuildAfter(() => put("electrode", electrodeMenu.value, "concentric")));
  part("unmove").addEventListener("click", rebuildAfter(() => put("move", "", "")));
  part("redraw").addEventListener("click", rebuildAfter(() => {
    state.delete("move");
    put("seed", String((Number(state.get("seed") ?? 1) || 0) % 1e9 + 1), "1");
  }));
  menu.sizes[0].presets.forEach(({ name }, index) => {
    const button = make("button", { id: name }, name);
    button.addEventListener("click", rebuildAfter(() => {
      keepOnly(lasting);
      put("size", size.name, "standard");
      for (const [key, value] of Object.entries(size.presets[index].changes)) state.set(key, String(value));
    }));
    part("presets").append(button);
  });
}

/**
 * Returns a slider, and a box in which its value can be typed.
 * @param {Slider} slider
 * @param {() => void} changed
 */
function sliderRow({ name, unit, meaning, low, high, step, usual }, changed) {
  const disabled = name === "cannula" && state.get("electrode") === "point";
  const value = disabled ? "0" : state.get(name) ?? String(usual);
  const shared = { min: String(low), max: String(high), step: String(step), value, disabled };
  const range = make("input", { type: "range", ...shared, id: name });
  const box = make("input", { type: "number", ...shared, id: `${name}-value`, ariaLabel: `${name}, as a number` });
  range.addEventListener("input", () => {
    box.value = range.value;
    put(name, range.value, String(usual));
    changed();
  });
  box.addEventListener("change", () => {
    box.value ||= String(usual);
    range.value = box.value;
    put(name, box.value, String(usual));
    changed();
  });
  const label = make("label", { htmlFor: name }, make("b", {}, name), ` ${meaning}${unit ? ` (${unit})` : ""}`);
  return make("div", { className: "slider" }, label, range, box);
}
