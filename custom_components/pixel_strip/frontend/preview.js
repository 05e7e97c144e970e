/** Keeps one draft lit on the real strip. */

/** @import { Connection, Draft } from "./types.js" */

export class Preview {
  #connection;
  #entity;
  #onVerdict;
  /** @type {Draft | undefined} */
  #wanted;
  /** The range that Home Assistant was last asked for. */
  #asked = "";
  /** @type {(() => Promise<void>) | undefined} */
  #unsubscribe;
  #isAsking = false;
  /** Resolves when the verdict on the newest draft has been given. */
  settled = Promise.resolve();

  /**
   * @param {Connection} connection
   * @param {string} entity
   * @param {(objection: string) => void} onVerdict
   */
  constructor(connection, entity, onVerdict) {
    this.#connection = connection;
    this.#entity = entity;
    this.#onVerdict = onVerdict;
  }

  /** @param {Draft | undefined} draft */
  show(draft) {
    this.#wanted = draft && { ...draft, name: "" };
    this.#connection.removeEventListener("disconnected", this.#forget);
    if (draft || this.#asked) this.#connection.addEventListener("disconnected", this.#forget);
    if (!this.#isAsking) this.settled = this.#follow();
  }

  /** After a lost connection, the subscription's id may be someone else's. */
  #forget = () => {
    this.#connection.removeEventListener("disconnected", this.#forget);
    this.#unsubscribe = undefined;
    this.#asked = "";
  };

  /** Asks one at a time, so that a drag over a slow link leaves no backlog. */
  async #follow() {
    const wanted = JSON.stringify(this.#wanted) ?? "";
    if (wanted === this.#asked) return;
    this.#isAsking = true;
    this.#asked = wanted;
    let next;
    try {
      const message = { type: "pixel_strip/edit/preview", entity_id: this.#entity };
      next =
        this.#wanted &&
        (await this.#connection.subscribeMessage(
          () => undefined,
          { ...message, segment: this.#wanted },
          { resubscribe: false },
        ));
      this.#onVerdict("");
    } catch (error) {
      this.#onVerdict(messageOf(error));
    }
    // The old one ends after the new one has begun, so the strip does not blink.
    this.#unsubscribe?.().catch(() => undefined);
    this.#unsubscribe = next;
    this.#isAsking = false;
    if (wanted || this.#wanted) await this.#follow();
    else this.#forget();
  }
}

/** @param {unknown} error What the connection rejects with. Empty if it was lost. */
export function messageOf(error) {
  return /** @type {{ message?: string } | undefined} */ (error)?.message ?? "";
}
