/** The card's edit mode. Home Assistant checks each draft, and supplies the error messages. */

/** @import { Bar, Connection, Draft } from "./types.js" */

import { Bars } from "./bars.js";
import { Drafts, lengthOf } from "./drafts.js";
import { EDITOR } from "./editor-template.js";
import { EndControl } from "./end-control.js";
import { messageOf, Preview } from "./preview.js";
import { text } from "./texts.js";

const ENDS = /** @type {const} */ (["first_led", "last_led"]);

export class Editor {
  element = Object.assign(document.createElement("div"), { innerHTML: EDITOR });
  #connection;
  #entity;
  #drafts;
  #preview;
  #onClose;
  #width = 0;
  #isVisible = true;
  #isSaving = false;
  #name = /** @type {HTMLInputElement} */ (this.#part(".name input"));
  #bars = new Bars(this.#part(".bars"), (key) => this.#press(key));
  #ends = ENDS.map((end) => {
    const move = (/** @type {number} */ led) => this.#change(() => this.#drafts.move(end, led));
    return { end, control: new EndControl(this.element, end, move) };
  });

  /**
   * @param {Connection} connection
   * @param {string} entity
   * @param {number} ledCount
   * @param {() => void} onClose
   */
  static async open(connection, entity, ledCount, onClose) {
    const message = { type: "pixel_strip/edit/list", entity_id: entity };
    const stored = /** @type {Draft[]} */ (await connection.sendMessagePromise(message));
    return new Editor(connection, entity, new Drafts(stored, ledCount), onClose);
  }

  /**
   * @param {Connection} connection
   * @param {string} entity
   * @param {Drafts} drafts
   * @param {() => void} onClose
   */
  constructor(connection, entity, drafts, onClose) {
    this.#connection = connection;
    this.#entity = entity;
    this.#drafts = drafts;
    this.#onClose = onClose;
    this.#preview = new Preview(connection, entity, (error) => this.#showError(error));

    this.element.className = "editor";
    for (const part of this.element.querySelectorAll("[data-text]")) {
      part.textContent = text(/** @type {"save"} */ (part.getAttribute("data-text")));
    }
    this.#name.addEventListener("input", () => {
      this.#change(() => Object.assign(drafts.chosen ?? {}, { name: this.#name.value }));
    });
    const actions = {
      add: () => this.#change(() => drafts.add(text("new_name"))),
      split: () => this.#change(() => drafts.split()),
      delete: () => {
        this.#change(() => drafts.remove());
        this.focus();
      },
      cancel: () => this.close(),
      save: () => this.#save(),
    };
    for (const [name, action] of Object.entries(actions)) {
      this.#part(`[data-text=${name}]`).addEventListener("click", action);
    }
  }

  /**
   * @param {number} width
   * @param {boolean} isVisible The real strip shows the range only while the card is visible.
   */
  update(width, isVisible) {
    this.#width = width;
    this.#isVisible = isVisible;
    this.#render();
  }

  focus() {
    this.#part("button").focus();
  }

  close() {
    this.update(this.#width, false);
    this.element.remove();
    this.#onClose();
  }

  /** @param {() => unknown} change */
  #change(change) {
    change();
    this.#render();
  }

  /** @param {string} key */
  #press(key) {
    const [kind, index] = key.split(" ");
    const drafts = this.#drafts;
    if (kind === "free") drafts.add(text("new_name"), drafts.freeStretches[Number(index)]);
    else drafts.chosen = drafts.all[Number(index)];
    this.#render();
    this.#part(".handle").focus({ preventScroll: true });
  }

  async #save() {
    if (this.#isSaving) return;
    this.#isSaving = true;
    const segments = this.#drafts.changed;
    const deleted = this.#drafts.deleted.map(({ id }) => id);
    const message = { type: "pixel_strip/edit/save", entity_id: this.#entity, segments, deleted };
    try {
      const { error, index = -1 } = /** @type {{ error?: string, index?: number }} */ (
        await this.#connection.sendMessagePromise(message)
      );
      if (!error) return this.close();
      this.#drafts.chosen = segments[index] ?? this.#drafts.chosen;
      this.#render();
      await this.#preview.settled;
      this.#showError(error);
    } catch (error) {
      this.#showError(messageOf(error) || text("not_saved"));
    } finally {
      this.#isSaving = false;
    }
  }

  /** @param {string} message */
  #showError(message) {
    this.#part("[role=alert]").textContent = message;
  }

  #render() {
    const drafts = this.#drafts;
    const { chosen, deleted, ledCount } = drafts;
    const pitch = this.#width / ledCount;
    this.#preview.show(this.#isVisible ? chosen : undefined);
    this.#bars.show(this.#stack(), ledCount, this.#width);
    this.element.classList.toggle("idle", !chosen);
    const names = deleted.map(({ name }) => name).join(", ");
    this.#part(".warning").textContent = names && text("will_delete", { names });
    Object.assign(this.#part("[data-text=save]"), { disabled: !names && !drafts.changed.length });
    Object.assign(this.#part("[data-text=split]"), { disabled: !chosen || lengthOf(chosen) < 2 });
    Object.assign(this.#part("[data-text=delete]"), { disabled: !chosen });
    if (!chosen) return;

    if (this.#name.value !== chosen.name) this.#name.value = chosen.name;
    const left = (chosen.first_led - 1) * pitch;
    this.#part(".range").style.cssText = `left: ${left}px; width: ${lengthOf(chosen) * pitch}px`;
    for (const { end, control } of this.#ends) control.show(chosen[end], drafts.limits(end), pitch);
  }

  /** @returns {Bar[]} From the bottom up. */
  #stack() {
    const { all, chosen, freeStretches } = this.#drafts;
    /** @type {Bar[]} */
    const segments = all.map((draft, index) => ({
      ...draft,
      key: `draft ${index}`,
      description: text("draft", { ...draft }),
      look: draft === chosen ? "chosen" : "on",
      color: draft === chosen ? "var(--primary-color)" : "var(--disabled-color)",
    }));
    /** @type {Bar[]} */
    const free = freeStretches.map((range, index) => ({
      ...range,
      key: `free ${index}`,
      name: "+",
      description: text("add_here", { ...range }),
      look: "free",
      color: "transparent",
    }));
    return [...segments.sort((a, b) => lengthOf(b) - lengthOf(a)), ...free];
  }

  /** @param {string} selector */
  #part(selector) {
    return /** @type {HTMLElement} */ (this.element.querySelector(selector));
  }
}
