/** Places the segments' bars in rows. All lengths are in CSS pixels. */

/** @import { Range } from "./types.js" */

/** @typedef {{ left: number, right: number }} Extent */

/**
 * @template T
 * @typedef {object} Place
 * @property {T} segment
 * @property {number} row Row 0 lies next to the LEDs.
 * @property {Extent} leds Where the segment's LEDs are.
 * @property {Extent} bar The LEDs' extent, widened where the label needs more room.
 */

const MIN_LEDS_WIDTH = 5;
/** A long name may widen its bar to this, and is cut short beyond it. */
const MAX_LABEL_WIDTH = 160;
/** Bars that overlap by no more than this rounding error only touch. */
const TOLERANCE = 0.01;

/**
 * Places each segment's bar below the bar of every segment that covers some of its LEDs.
 *
 * @template {Range & { labelWidth: number }} T
 * @param {T[]} segments From the top of the stack down.
 * @param {number} ledCount
 * @param {number} width
 * @returns {Place<T>[]}
 */
export function placeBars(segments, ledCount, width) {
  /** @type {Place<T>[]} */
  const places = [];
  const pitch = width / ledCount;
  for (const segment of inReadingOrder(segments)) {
    const exact = { left: (segment.first_led - 1) * pitch, right: segment.last_led * pitch };
    const leds = widen(exact, MIN_LEDS_WIDTH, width);
    const bar = widen(leds, Math.min(segment.labelWidth, MAX_LABEL_WIDTH), width);
    const covering = places.filter((other) => shareLeds(other.segment, segment));
    const inTheWay = places.filter((other) => collide(other.bar, bar));
    const taken = new Set(inTheWay.map((other) => other.row));
    let row = Math.max(-1, ...covering.map((other) => other.row)) + 1;
    while (taken.has(row)) row++;
    places.push({ segment, row, leds, bar });
  }
  return places;
}

/**
 * Sorts by how deep in the stack a segment lies, and then along the strip.
 *
 * @template {Range} T
 * @param {T[]} segments From the top of the stack down.
 */
function inReadingOrder(segments) {
  /** @type {{ segment: T, depth: number }[]} */
  const layers = [];
  for (const segment of segments) {
    const covering = layers.filter((other) => shareLeds(other.segment, segment));
    layers.push({ segment, depth: Math.max(-1, ...covering.map((other) => other.depth)) + 1 });
  }
  layers.sort((a, b) => a.depth - b.depth || a.segment.first_led - b.segment.first_led);
  return layers.map(({ segment }) => segment);
}

/**
 * @param {Extent} extent
 * @param {number} minWidth
 * @param {number} room
 * @returns {Extent}
 */
function widen({ left, right }, minWidth, room) {
  const width = Math.min(Math.max(right - left, minWidth), room);
  const start = Math.min(Math.max((left + right - width) / 2, 0), room - width);
  return { left: start, right: start + width };
}

/**
 * @param {Extent} one
 * @param {Extent} other
 */
function collide(one, other) {
  return Math.min(one.right, other.right) - Math.max(one.left, other.left) > TOLERANCE;
}

/**
 * @param {Range} one
 * @param {Range} other
 */
function shareLeds(one, other) {
  return one.first_led <= other.last_led && other.first_led <= one.last_led;
}
