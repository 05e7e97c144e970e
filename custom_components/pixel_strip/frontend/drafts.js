/** The segments as they are being edited. Nothing here reaches Home Assistant. */

/** @import { Draft, End, Range } from "./types.js" */

export class Drafts {
  /** @type {Draft[]} The oldest first. */
  all;
  /** @type {Draft | undefined} */
  chosen;
  #stored;

  /**
   * @param {Draft[]} stored
   * @param {number} ledCount
   */
  constructor(stored, ledCount) {
    this.ledCount = ledCount;
    this.#stored = stored;
    this.all = stored.map((segment) => ({ ...segment }));
  }

  /** The new and edited drafts. Only these are saved, so edits made elsewhere to others survive. */
  get changed() {
    const stored = new Set(this.#stored.map((segment) => JSON.stringify(segment)));
    return this.all.filter((draft) => !stored.has(JSON.stringify(draft)));
  }

  get deleted() {
    return this.#stored.filter(({ id }) => !this.all.some((draft) => draft.id === id));
  }

  /** @returns {Range[]} The ranges that no segment covers, ignoring whole-strip segments. */
  get freeStretches() {
    const parts = this.all.filter((draft) => lengthOf(draft) < this.ledCount);
    const end = { first_led: this.ledCount + 1, last_led: this.ledCount + 1 };
    const free = [];
    let next = 1;
    for (const part of [...parts.sort((a, b) => a.first_led - b.first_led), end]) {
      if (part.first_led > next) free.push({ first_led: next, last_led: part.first_led - 1 });
      next = Math.max(next, part.last_led + 1);
    }
    return free;
  }

  /**
   * @param {string} name
   * @param {Range} [range] By default the longest free stretch.
   */
  add(name, range = this.freeStretches.sort((a, b) => lengthOf(b) - lengthOf(a))[0]) {
    // A second segment over the whole strip would hide the first, and show nothing of itself.
    const third = Math.floor(this.ledCount / 3);
    const middle = { first_led: third + 1, last_led: this.ledCount - third };
    const isPart = range && lengthOf(range) < this.ledCount;
    this.#addAndChoose({ name: this.#unusedName(name), ...(isPart ? range : middle) });
  }

  /** Splits the chosen segment in two. The first half keeps the segment's light. */
  split() {
    const first = this.chosen;
    if (!first || lengthOf(first) < 2) return;
    const { id, like = id, name, last_led } = first;
    first.last_led -= Math.floor(lengthOf(first) / 2);
    const second = { name: this.#unusedName(name), first_led: first.last_led + 1, last_led };
    this.#addAndChoose(like ? { like, ...second } : second);
  }

  remove() {
    this.all = this.all.filter((draft) => draft !== this.chosen);
    this.chosen = undefined;
  }

  /**
   * Moves one end of the chosen segment, but not past its other end or off the strip.
   *
   * @param {End} end
   * @param {number} led
   */
  move(end, led) {
    if (!this.chosen || !Number.isFinite(led)) return;
    const [least, most] = this.limits(end);
    this.chosen[end] = Math.min(Math.max(Math.round(led), least), most);
  }

  /**
   * @param {End} end
   * @returns {[number, number]}
   */
  limits(end) {
    const { first_led = 1, last_led = this.ledCount } = this.chosen ?? {};
    return end === "first_led" ? [1, last_led] : [first_led, this.ledCount];
  }

  /** @param {Draft} draft */
  #addAndChoose(draft) {
    this.all.push(draft);
    this.chosen = draft;
  }

  /** @param {string} wanted */
  #unusedName(wanted) {
    const stem = wanted.replace(/ \d+$/, "");
    let name = wanted;
    for (let n = 2; this.all.some((draft) => draft.name === name); n++) name = `${stem} ${n}`;
    return name;
  }
}

/** @param {Range} range */
export function lengthOf({ first_led, last_led }) {
  return last_led - first_led + 1;
}
