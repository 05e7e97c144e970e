/** One end of the chosen segment: a handle to drag, a number, and buttons that nudge it. */

/** @import { End } from "./types.js" */

import { text } from "./texts.js";

/** @type {Record<string, number | undefined>} */
const KEY_STEPS = {
  ArrowLeft: -1,
  ArrowDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
  PageDown: -10,
  PageUp: 10,
  Home: -1e6,
  End: 1e6,
};
const HOLD_MS = 400;
const REPEAT_MS = 60;

export class EndControl {
  #end;
  #handle;
  #row;
  #number;
  #onMove;
  #led = 1;
  #pitch = 1;

  /**
   * @param {HTMLElement} editor
   * @param {End} end
   * @param {(led: number) => void} onMove
   */
  constructor(editor, end, onMove) {
    this.#end = end;
    this.#handle = /** @type {HTMLElement} */ (editor.querySelector(`.handle.${end}`));
    this.#row = /** @type {HTMLElement} */ (editor.querySelector(`.stepper.${end}`));
    this.#number = /** @type {HTMLInputElement} */ (this.#row.querySelector("input"));
    this.#onMove = onMove;

    this.#number.addEventListener("change", () => onMove(this.#number.valueAsNumber));
    this.#handle.addEventListener("keydown", (event) => {
      const step = KEY_STEPS[event.key];
      if (!step) return;
      event.preventDefault();
      onMove(this.#led + step * (event.shiftKey ? 10 : 1));
    });
    this.#listenForDrags();
    for (const button of this.#row.querySelectorAll("button")) this.#listenForPresses(button);
  }

  /**
   * @param {number} led
   * @param {[number, number]} limits
   * @param {number} pitch From one LED to the next, in CSS pixels.
   */
  show(led, [min, max], pitch) {
    this.#led = led;
    this.#pitch = pitch;
    const name = text(this.#end);
    this.#handle.style.left = `${(this.#end === "first_led" ? led - 1 : led) * pitch}px`;
    const aria = { ariaLabel: name, ariaValueMin: min, ariaValueMax: max, ariaValueNow: led };
    Object.assign(this.#handle, aria);
    Object.assign(this.#number, { min, max, value: led });
    for (const button of this.#row.querySelectorAll("button")) {
      button.ariaLabel = text(button.value === "1" ? "later" : "earlier", { end: name });
    }
  }

  #listenForDrags() {
    // A drag counts the distance from its start, so grabbing the handle off-centre moves nothing.
    let start = { x: 0, led: 0 };
    this.#handle.addEventListener("pointerdown", ({ clientX, pointerId }) => {
      start = { x: clientX, led: this.#led };
      this.#handle.setPointerCapture(pointerId);
    });
    this.#handle.addEventListener("pointermove", ({ clientX, pointerId }) => {
      if (!this.#handle.hasPointerCapture(pointerId)) return;
      this.#onMove(start.led + (clientX - start.x) / this.#pitch);
    });
  }

  /** @param {HTMLButtonElement} button Steps once for a press, and repeatedly while held. */
  #listenForPresses(button) {
    const step = () => this.#onMove(this.#led + Number(button.value));
    let timer = 0;
    let hasRepeated = false;
    const repeat = () => {
      hasRepeated = true;
      step();
      timer = setTimeout(repeat, REPEAT_MS);
    };
    button.addEventListener("pointerdown", () => {
      clearTimeout(timer);
      hasRepeated = false;
      timer = setTimeout(repeat, HOLD_MS);
    });
    for (const end of ["pointerup", "pointerleave", "pointercancel"]) {
      button.addEventListener(end, () => clearTimeout(timer));
    }
    button.addEventListener("contextmenu", (event) => event.preventDefault());
    // A click that comes from the keyboard has no `detail`.
    button.addEventListener("click", ({ detail }) => (detail && hasRepeated) || step());
  }
}
