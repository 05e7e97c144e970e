/** @import { Connection, Strip } from "./types.js" */

const RETRY_MS = 2000;
const LOST = Symbol("lost connection");

/**
 * Follows the strip of a light, also across lost connections.
 *
 * @param {Connection} connection
 * @param {string} entity
 * @param {(changes: Partial<Strip>) => void} onChange
 * @returns {() => void} A function that stops it.
 */
export function watch(connection, entity, onChange) {
  /** Is aborted when the current subscription is no longer wanted, or is lost. */
  let attempt = new AbortController();
  let retry = 0;

  async function subscribe() {
    end();
    attempt = new AbortController();
    const { signal } = attempt;

    /** @param {Partial<Strip> & { confirm?: number }} event */
    function onEvent({ confirm, ...changes }) {
      if (signal.aborted) return;
      onChange(changes);
      if (confirm) {
        const receipt = { type: "pixel_strip/confirm", subscription: confirm };
        connection.sendMessagePromise(receipt).catch(ignoreLostConnection);
      }
    }

    try {
      // The library's own resubscription gives up if the integration is not yet loaded again.
      const unsubscribe = await connection.subscribeMessage(
        onEvent,
        { type: "pixel_strip/watch", entity_id: entity },
        { resubscribe: false },
      );
      // After a lost connection, the id may belong to another subscription.
      const leave = () => signal.reason === LOST || unsubscribe().catch(ignoreLostConnection);
      if (signal.aborted) leave();
      else signal.addEventListener("abort", leave);
    } catch {
      if (signal.aborted) return;
      onChange({ status: "unavailable" });
      retry = setTimeout(subscribe, RETRY_MS);
    }
  }

  /** @param {symbol} [reason] */
  function end(reason) {
    clearTimeout(retry);
    attempt.abort(reason);
  }

  function onDisconnected() {
    end(LOST);
    onChange({ status: "unavailable" });
  }

  connection.addEventListener("ready", subscribe);
  connection.addEventListener("disconnected", onDisconnected);
  subscribe();
  return () => {
    connection.removeEventListener("ready", subscribe);
    connection.removeEventListener("disconnected", onDisconnected);
    end();
  };
}

function ignoreLostConnection() {
  // The subscription has ended with the connection, so there is nothing to do.
}
