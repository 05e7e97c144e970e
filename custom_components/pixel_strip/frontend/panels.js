/** Draws each matrix as a grid of dots, the right way up. */

/** @import { Panel } from "./types.js" */

import { blank, decode, UNLIT } from "./leds.js";

const MAX_PITCH = 22;
const MAX_HEIGHT = 280;
/** Below this pitch, cells are drawn as squares, as the gaps between dots would dominate. */
const MIN_DOT_PITCH = 6;

export class Panels {
  #box;

  /** @param {HTMLElement} box */
  constructor(box) {
    this.#box = box;
  }

  /**
   * @param {Panel[]} panels
   * @param {string} colors The colours of all panels, in Base64. Empty for a dark strip.
   * @param {number} width In CSS pixels.
   */
  draw(panels, colors, width) {
    if (this.#box.children.length !== panels.length) {
      this.#box.replaceChildren(...panels.map(() => document.createElement("canvas")));
    }
    const cells = decode(colors);
    panels.forEach(({ columns, rows }, index) => {
      const canvas = /** @type {HTMLCanvasElement} */ (this.#box.children[index]);
      const room = Math.min(width / columns, MAX_HEIGHT / rows, MAX_PITCH);
      const pitch = Math.max(Math.floor(room * devicePixelRatio), 1);
      const context = blank(canvas, columns * pitch, rows * pitch);
      canvas.style.width = `${(columns * pitch) / devicePixelRatio}px`;
      const own = cells.splice(0, columns * rows);
      for (let cell = 0; cell < columns * rows; cell++) {
        const [x, y] = [(cell % columns) * pitch, Math.floor(cell / columns) * pitch];
        context.fillStyle = own[cell] ?? UNLIT;
        if (room < MIN_DOT_PITCH) {
          context.fillRect(x, y, pitch, pitch);
        } else {
          context.beginPath();
          context.arc(x + pitch / 2, y + pitch / 2, 0.43 * pitch, 0, 2 * Math.PI);
          context.fill();
        }
      }
    });
  }
}
