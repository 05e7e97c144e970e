/** Draws the LEDs: as dots where there is room, and as a band where there is not. */

const UNLIT_RGB = [29, 31, 35];
export const UNLIT = `rgb(${UNLIT_RGB.join()})`;
/** Below this value the unlit grey is mixed in, or a dim LED would be darker than an unlit one. */
const OPAQUE_FROM = 100;
const MIN_DOT_PITCH = 5;
const MAX_DOT = 16;
const BAND_HEIGHT = 10;
/** The least width of a lit cell, so that a single one shows on any screen. */
const MIN_CELL_WIDTH = 3;

export class Leds {
  #canvas;
  #glow;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {HTMLCanvasElement} glow Gets one pixel for each cell, for CSS to stretch and blur.
   */
  constructor(canvas, glow) {
    this.#canvas = canvas;
    this.#glow = glow;
  }

  /**
   * @param {string} colors Red, green and blue for each cell, in Base64. Empty for a dark strip.
   * @param {number} ledCount
   * @param {number} width In CSS pixels.
   */
  draw(colors, ledCount, width) {
    const cells = decode(colors);
    const scale = devicePixelRatio;
    const context = blank(this.#canvas, Math.round(width * scale), Math.round(MAX_DOT * scale));
    const hasRoom = width / ledCount >= MIN_DOT_PITCH;
    if (hasRoom && (cells.length === ledCount || !cells.length)) {
      drawDots(context, cells, ledCount);
    } else {
      drawBand(context, cells, scale);
    }

    const glow = blank(this.#glow, cells.length, 1);
    cells.forEach((color, cell) => {
      glow.fillStyle = color ?? "transparent";
      glow.fillRect(cell, 0, 1, 1);
    });
  }
}

/**
 * @param {string} colors
 * @returns {(string | null)[]} A CSS colour for each cell that is lit.
 */
export function decode(colors) {
  const bytes = Uint8Array.from(atob(colors), (character) => character.charCodeAt(0));
  return Array.from({ length: bytes.length / 3 }, (_, cell) => {
    const rgb = bytes.subarray(3 * cell, 3 * cell + 3);
    const grey = Math.max(1 - Math.max(...rgb) / OPAQUE_FROM, 0);
    const seen = UNLIT_RGB.map((own, channel) => Math.round((rgb[channel] ?? 0) + grey * own));
    return grey < 1 ? `rgb(${seen.join()})` : null;
  });
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 */
export function blank(canvas, width, height) {
  // Setting a size also clears the canvas and resets its context.
  Object.assign(canvas, { width, height });
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {(string | null)[]} cells
 * @param {number} count
 */
function drawDots(context, cells, count) {
  const { width, height } = context.canvas;
  const pitch = width / count;
  const radius = Math.min(0.76 * pitch, height) / 2;
  for (let led = 0; led < count; led++) {
    context.fillStyle = cells[led] ?? UNLIT;
    context.beginPath();
    context.arc((led + 0.5) * pitch, height / 2, radius, 0, 2 * Math.PI);
    context.fill();
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {(string | null)[]} cells
 * @param {number} scale
 */
function drawBand(context, cells, scale) {
  const { width, height } = context.canvas;
  const pitch = width / cells.length;
  const thickness = Math.round(BAND_HEIGHT * scale);
  const top = Math.round((height - thickness) / 2);
  const minWidth = Math.ceil(MIN_CELL_WIDTH * scale);
  context.fillStyle = UNLIT;
  context.fillRect(0, top, width, thickness);
  cells.forEach((color, cell) => {
    if (!color) return;
    const left = Math.min(Math.round(cell * pitch), width - minWidth);
    const right = Math.max(Math.round((cell + 1) * pitch), left + minWidth);
    context.fillStyle = color;
    context.fillRect(left, top, right - left, thickness);
  });
}
