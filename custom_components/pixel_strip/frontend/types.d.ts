/** As much of Home Assistant's frontend as the card uses. */
export interface Hass {
  connection: Connection;
  entities: Record<string, { platform?: string } | undefined>;
  states: Record<string, LightState | undefined>;
  formatEntityState(state: LightState): string;
}

export interface Connection {
  addEventListener(event: "ready" | "disconnected", listener: () => void): void;
  removeEventListener(event: "ready" | "disconnected", listener: () => void): void;
  sendMessagePromise(message: object): Promise<unknown>;
  subscribeMessage<Event>(
    listener: (event: Event) => void,
    message: object,
    options: { resubscribe: boolean },
  ): Promise<() => Promise<void>>;
}

export interface LightState {
  state: string;
  attributes: { friendly_name?: string; effect?: string | null; rgb_color?: number[] | null };
}

export interface Config {
  entity: string;
  title?: string;
}

export interface Segment {
  entity_id: string;
  first_led: number;
  last_led: number;
}

/** What `pixel_strip/watch` tells. Each event holds the fields that have changed. */
export interface Strip {
  status: "connecting" | "live" | "unavailable" | "missing" | "forbidden";
  led_count: number;
  /** From the bottom of the stack up. */
  segments: Segment[];
  /** Whether some segments are kept from this user. */
  partial: boolean;
  /** Red, green and blue for each cell, in Base64. */
  colors: string;
}

declare global {
  interface Window {
    customCards?: {
      type: string;
      name: string;
      description: string;
      preview: boolean;
      documentationURL: string;
      getEntitySuggestion(hass: Hass, entity: string): object | null;
    }[];
  }
}
