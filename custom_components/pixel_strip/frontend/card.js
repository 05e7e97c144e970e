/** The card element. It holds the configuration, and watches the strip while it is visible. */

/** @import { Config, Hass, Strip } from "./types.js" */

import { Editor } from "./editor.js";
import { Leds } from "./leds.js";
import { Lights } from "./lights.js";
import { Panels } from "./panels.js";
import { TEMPLATE } from "./template.js";
import { text } from "./texts.js";
import { watch } from "./watch.js";

const DOMAIN = "pixel_strip";

/** @type {Strip} */
const UNKNOWN = {
  status: "connecting",
  led_count: 0,
  segments: [],
  partial: false,
  colors: "",
  panels: [],
  panel_colors: "",
};

/**
 * @param {Hass} hass
 * @param {string} entity
 */
export function isStripLight(hass, entity) {
  return entity.startsWith("light.") && hass.entities[entity]?.platform === DOMAIN;
}

export class PixelStripCard extends HTMLElement {
  /** @type {Hass | undefined} */
  #hass;
  /** @type {Config} */
  #config = { entity: "" };
  #strip = UNKNOWN;
  #width = 0;
  /** @type {(() => void) | undefined} */
  #stopWatching;
  /** @type {Editor | undefined} */
  #editor;

  #root = Object.assign(this.attachShadow({ mode: "open" }), { innerHTML: TEMPLATE });
  #leds = new Leds(this.#canvas(".leds"), this.#canvas(".glow"));
  #panels = new Panels(this.#part(".panels"));
  #lights = new Lights(this.#part(".bars"));
  #resizeObserver = new ResizeObserver(([size]) => {
    this.#width = size?.contentRect.width ?? 0;
    // The bars change the card's height, which an observer must not do itself.
    requestAnimationFrame(() => this.#render());
  });

  constructor() {
    super();
    this.#part(".edit").addEventListener("click", () => this.#edit());
  }

  /** @param {Hass} hass */
  static getStubConfig(hass) {
    return { entity: Object.keys(hass.states).find((id) => isStripLight(hass, id)) ?? "" };
  }

  static getConfigForm() {
    const lights = { filter: { integration: DOMAIN, domain: "light" } };
    return {
      schema: [
        { name: "entity", required: true, selector: { entity: lights } },
        { name: "title", selector: { text: {} } },
      ],
      /** @param {{ name: keyof Config }} field */
      computeLabel: ({ name }) => text(name),
      /** @param {{ name: keyof Config }} field */
      computeHelper: ({ name }) => (name === "entity" ? text("entity_help") : undefined),
    };
  }

  getCardSize() {
    return this.#config.title ? 4 : 3;
  }

  getGridOptions() {
    return { columns: 12, min_columns: 6, rows: "auto", min_rows: 2 };
  }

  /** @param {Partial<Record<keyof Config, unknown>>} config */
  setConfig({ entity, title }) {
    if (typeof entity !== "string" || !/^light\.[a-z\d]+(_[a-z\d]+)*$/.test(entity)) {
      throw new Error(text("no_entity"));
    }
    if (title && typeof title === "object") throw new Error(text("bad_title"));
    if (entity !== this.#config.entity) {
      this.#stop();
      this.#editor?.close();
      this.#strip = UNKNOWN;
    }
    this.#config = { entity, title: String(title ?? "") };
    this.#watchIfVisible();
    this.#render();
  }

  /** @param {Hass} hass */
  set hass(hass) {
    this.#hass = hass;
    this.#watchIfVisible();
    this.#renderLabels();
  }

  connectedCallback() {
    document.addEventListener("visibilitychange", this.#watchIfVisible);
    this.#resizeObserver.observe(this.#part(".leds"));
    this.#watchIfVisible();
  }

  disconnectedCallback() {
    document.removeEventListener("visibilitychange", this.#watchIfVisible);
    this.#resizeObserver.disconnect();
    this.#stop();
  }

  #watchIfVisible = () => {
    if (!this.isConnected || document.hidden) {
      this.#stop();
    } else if (this.#hass && this.#config.entity) {
      this.#stopWatching ??= watch(this.#hass.connection, this.#config.entity, (changes) => {
        this.#strip = { ...this.#strip, ...changes };
        if (Object.keys(changes).every((key) => key.endsWith("colors"))) this.#renderLeds();
        else this.#render();
      });
    }
  };

  #stop() {
    this.#stopWatching?.();
    this.#stopWatching = undefined;
    this.#editor?.update(this.#width, false);
  }

  async #edit() {
    if (!this.#hass) return;
    const onClose = () => {
      this.#editor = undefined;
      this.#render();
      this.#part(".edit").focus();
    };
    const { connection } = this.#hass;
    const opening = Editor.open(connection, this.#config.entity, this.#strip.led_count, onClose);
    // A failure needs no message here, as the card's notice already shows the strip's status.
    const editor = await opening.catch(() => undefined);
    if (!editor || this.#editor) return;
    this.#editor = editor;
    this.#part(".edit").after(editor.element);
    this.#render();
    editor.focus();
  }

  #render() {
    this.#renderLabels();
    this.#renderLeds();
    this.#editor?.update(this.#width, !!this.#stopWatching && this.#strip.status === "live");
  }

  #renderLeds() {
    const { status, colors, led_count, panels, panel_colors } = this.#strip;
    this.#panels.draw(panels, status === "live" ? panel_colors : "", this.#width);
    // A strip that is one whole matrix needs its row of LEDs only while its segments are edited.
    const isAllPanel = panels.some(({ columns, rows }) => columns * rows === led_count);
    this.#part(".row").classList.toggle("folded", isAllPanel && !this.#editor);
    this.#leds.draw(status === "live" ? colors : "", led_count, this.#width);
  }

  #renderLabels() {
    const { status, segments, led_count } = this.#strip;
    const isGone = status === "missing" || status === "forbidden";
    this.#setText("h2", this.#config.title ?? "");
    this.#setText("p", this.#notice());
    Object.assign(this.#part(".strip"), { hidden: isGone, ariaLabel: text("leds") });
    const hidden = isGone || !!this.#editor;
    Object.assign(this.#part(".bars"), { hidden, ariaLabel: text("segments") });
    const mayEdit = this.#hass?.user?.is_admin && led_count && !hidden;
    const label = text("edit");
    Object.assign(this.#part(".edit"), { hidden: !mayEdit, ariaLabel: label, title: label });
    if (this.#hass && this.#width) this.#lights.show(this.#hass, segments, led_count, this.#width);
  }

  #notice() {
    const { status, partial } = this.#strip;
    if (status === "live") return partial ? text("partial") : "";
    return status === "connecting" ? "" : text(status, { entity: this.#config.entity });
  }

  /**
   * Sets an element's text only if it has changed, or a screen reader would read it again.
   *
   * @param {string} selector
   * @param {string} words
   */
  #setText(selector, words) {
    const part = this.#part(selector);
    if (part.textContent !== words) part.textContent = words;
  }

  /** @param {string} selector */
  #part(selector) {
    return /** @type {HTMLElement} */ (this.#root.querySelector(selector));
  }

  /** @param {string} selector */
  #canvas(selector) {
    return /** @type {HTMLCanvasElement} */ (this.#part(selector));
  }
}
