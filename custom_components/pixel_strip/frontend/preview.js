/** Keeps one draft lit on the real strip. */

/** @import { Connection, Draft } from "./types.js" */

export class Preview {
  #connection;
  #entity;
  #onResult;
  /** @type {Draft | undefined} */
  #wanted;
  /** The range that Home Assistant was last asked for. */
  #requested = "";
  /** @type {(() => Promise<void>) | undefined} */
  #unsubscribe;
  #isRequesting = false;
  /** Resolves when Home Assistant has answered for the newest draft. */
  settled = Promise.resolve();

  /**
   * @param {Connection} connection
   * @param {string} entity
   * @param {(error: string) => void} onResult Gets the draft's error, or "" if it has none.
   */
  constructor(connection, entity, onResult) {
    this.#connection = connection;
    this.#entity = entity;
    this.#onResult = onResult;
  }

  /** @param {Draft | undefined} draft */
  show(draft) {
    this.#wanted = draft && { ...draft, name: "" };
    this.#connection.removeEventListener("disconnected", this.#forget);
    if (draft || this.#requested) this.#connection.addEventListener("disconnected", this.#forget);
    if (!this.#isRequesting) this.settled = this.#sync();
  }

  /** Drops the subscription without ending it: after a lost connection, its id may be reused. */
  #forget = () => {
    this.#connection.removeEventListener("disconnected", this.#forget);
    this.#unsubscribe = undefined;
    this.#requested = "";
  };

  /** Sends one request at a time, so that a drag over a slow link leaves no backlog. */
  async #sync() {
    const wanted = JSON.stringify(this.#wanted) ?? "";
    if (wanted === this.#requested) return;
    this.#isRequesting = true;
    this.#requested = wanted;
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
      this.#onResult("");
    } catch (error) {
      this.#onResult(messageOf(error));
    }
    // The old preview ends after the new one has begun, so the strip does not blink.
    this.#unsubscribe?.().catch(() => undefined);
    this.#unsubscribe = next;
    this.#isRequesting = false;
    if (wanted || this.#wanted) await this.#sync();
    else this.#forget();
  }
}

/**
 * Returns an error's message, which is empty if the connection was lost.
 *
 * @param {unknown} error What the connection rejects with.
 */
export function messageOf(error) {
  return /** @type {{ message?: string } | undefined} */ (error)?.message ?? "";
}
