/** The segments, as one button each. */

/** @import { Hass, LightState, Segment } from "./types.js" */

import { placeBars } from "./layout.js";
import { text } from "./texts.js";

/** The room that a bar keeps around its label, in CSS pixels. */
const LABEL_PADDING = 16;

export class Bars {
  #box;
  #ruler = /** @type {CanvasRenderingContext2D} */ (
    document.createElement("canvas").getContext("2d")
  );
  /** @type {Map<string, HTMLButtonElement>} By light. Reuse keeps the keyboard's focus. */
  #buttons = new Map();
  /** @type {unknown[]} */
  #shown = [];

  /** @param {HTMLElement} box */
  constructor(box) {
    this.#box = box;
  }

  /**
   * @param {Hass} hass
   * @param {Segment[]} stack From the bottom up.
   * @param {number} ledCount
   * @param {number} width
   */
  show(hass, stack, ledCount, width) {
    // This is called for every change of state in the house.
    const inputs = [stack, ledCount, width, hass.formatEntityState];
    const shown = [...inputs, ...stack.map((segment) => hass.states[segment.entity_id])];
    if (shown.every((input, index) => input === this.#shown[index])) return;
    this.#shown = shown;

    const { fontWeight, fontSize, fontFamily } = getComputedStyle(this.#box);
    this.#ruler.font = `${fontWeight} ${fontSize} ${fontFamily}`;
    const segments = [...stack].reverse().flatMap((segment) => {
      const state = hass.states[segment.entity_id];
      if (!state) return []; // its light is disabled
      const name = state.attributes.friendly_name ?? segment.entity_id;
      const labelWidth = this.#ruler.measureText(name).width + LABEL_PADDING;
      return { ...segment, state, name, labelWidth };
    });

    const bars = placeBars(segments, ledCount, width).map(({ segment, row, leds, bar }) => {
      const { entity_id, name, state, first_led: first, last_led: last } = segment;
      const button = this.#buttons.get(entity_id) ?? createButton(entity_id);
      button.title = text("segment", { name, first, last, state: hass.formatEntityState(state) });
      button.ariaLabel = button.title;
      button.textContent = name;
      button.classList.toggle("on", state.state === "on");
      button.style.cssText = `
        grid-row: ${row + 1};
        margin-left: ${bar.left}px;
        width: ${bar.right - bar.left}px;
        --leds-left: ${leds.left - bar.left}px;
        --leds-width: ${leds.right - leds.left}px;
        --light: ${colorOf(state)};`;
      return /** @type {const} */ ([entity_id, button]);
    });
    this.#buttons = new Map(bars);
    const { children } = this.#box;
    if (bars.length !== children.length || bars.some(([, button], i) => button !== children[i])) {
      this.#box.replaceChildren(...this.#buttons.values());
    }
  }
}

/** @param {string} entityId */
function createButton(entityId) {
  const button = document.createElement("button");
  button.addEventListener("click", () => {
    const options = { bubbles: true, composed: true, detail: { entityId } };
    button.dispatchEvent(new CustomEvent("hass-more-info", options));
  });
  return button;
}

/** @param {LightState} light */
function colorOf({ state, attributes: { effect, rgb_color } }) {
  if (state !== "on") return "var(--disabled-color)";
  const isPlain = rgb_color && (effect ?? "off") === "off";
  return isPlain ? `rgb(${rgb_color.join()})` : "var(--primary-color)";
}
