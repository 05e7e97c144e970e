/** The strip's lights as bars, each of which opens its light's dialog. */

/** @import { Bar, Hass, LightState, Segment } from "./types.js" */

import { Bars } from "./bars.js";
import { text } from "./texts.js";

export class Lights {
  #bars;
  /** @type {unknown[]} */
  #shown = [];

  /** @param {HTMLElement} box */
  constructor(box) {
    this.#bars = new Bars(box, (entityId) => {
      const options = { bubbles: true, composed: true, detail: { entityId } };
      box.dispatchEvent(new CustomEvent("hass-more-info", options));
    });
  }

  /**
   * @param {Hass} hass
   * @param {Segment[]} stack From the bottom up.
   * @param {number} ledCount
   * @param {number} width
   */
  show(hass, stack, ledCount, width) {
    // This is called for every state change in Home Assistant, so it skips unchanged inputs.
    const inputs = [stack, ledCount, width, hass.formatEntityState];
    const shown = [...inputs, ...stack.map((segment) => hass.states[segment.entity_id])];
    if (shown.every((input, index) => input === this.#shown[index])) return;
    this.#shown = shown;
    const bars = stack.flatMap((segment) => barOf(hass, segment));
    this.#bars.show(bars, ledCount, width);
  }
}

/**
 * @param {Hass} hass
 * @param {Segment} segment
 * @returns {Bar[]} The segment's bar, or none if its light is disabled.
 */
function barOf(hass, segment) {
  const { entity_id: key, first_led: first, last_led: last } = segment;
  const light = hass.states[key];
  if (!light) return [];
  const name = light.attributes.friendly_name ?? key;
  const description = text("segment", { name, first, last, state: hass.formatEntityState(light) });
  const look = light.state === "on" ? "on" : "off";
  return [{ ...segment, key, name, description, look, color: colorOf(light) }];
}

/** @param {LightState} light */
function colorOf({ state, attributes: { effect, rgb_color } }) {
  if (state !== "on") return "var(--disabled-color)";
  const isPlain = rgb_color && (effect ?? "off") === "off";
  return isPlain ? `rgb(${rgb_color.join()})` : "var(--primary-color)";
}
