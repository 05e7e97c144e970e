/** Draws ranges of the strip as bars, each of which is a button. */

/** @import { Bar } from "./types.js" */

import { placeBars } from "./layout.js";

/** The room that a bar keeps around its label, in CSS pixels. */
const LABEL_PADDING = 16;

export class Bars {
  #box;
  #onPress;
  #textMeasurer = /** @type {CanvasRenderingContext2D} */ (
    document.createElement("canvas").getContext("2d")
  );
  /** @type {Map<string, HTMLButtonElement>} By key. Reusing them keeps the keyboard focus. */
  #buttons = new Map();

  /**
   * @param {HTMLElement} box
   * @param {(key: string) => void} onPress
   */
  constructor(box, onPress) {
    this.#box = box;
    this.#onPress = onPress;
  }

  /**
   * @param {Bar[]} stack From the bottom up.
   * @param {number} ledCount
   * @param {number} width
   */
  show(stack, ledCount, width) {
    const { fontWeight, fontSize, fontFamily } = getComputedStyle(this.#box);
    this.#textMeasurer.font = `${fontWeight} ${fontSize} ${fontFamily}`;
    const measured = [...stack].reverse().map((bar) => {
      return { ...bar, labelWidth: this.#textMeasurer.measureText(bar.name).width + LABEL_PADDING };
    });

    const bars = placeBars(measured, ledCount, width).map(({ segment, row, leds, bar }) => {
      const button = this.#buttons.get(segment.key) ?? this.#createButton(segment.key);
      button.title = segment.description;
      button.ariaLabel = segment.description;
      button.ariaCurrent = segment.look === "chosen" ? "true" : null;
      button.textContent = segment.name;
      button.className = segment.look;
      button.style.cssText = `
        grid-row: ${row + 1};
        margin-left: ${bar.left}px;
        width: ${bar.right - bar.left}px;
        --leds-left: ${leds.left - bar.left}px;
        --leds-width: ${leds.right - leds.left}px;
        --gaps: ${gapMask(segment)};
        --light: ${segment.color};`;
      return /** @type {const} */ ([segment.key, button]);
    });
    this.#buttons = new Map(bars);
    const { children } = this.#box;
    if (bars.length !== children.length || bars.some(([, button], i) => button !== children[i])) {
      this.#box.replaceChildren(...this.#buttons.values());
    }
  }

  /** @param {string} key */
  #createButton(key) {
    const button = document.createElement("button");
    button.addEventListener("click", () => this.#onPress(key));
    return button;
  }
}

/** @param {Bar} bar */
function gapMask({ first_led, last_led, skip }) {
  if (!skip) return "none";
  const at = (/** @type {number} */ led) =>
    `${(100 * (led - first_led)) / (last_led - first_led + 1)}%`;
  const stops = skip.map(([first, last]) => `#000 0 ${at(first)}, transparent 0 ${at(last + 1)}`);
  return `linear-gradient(to right, ${stops.join()}, #000 0)`;
}
