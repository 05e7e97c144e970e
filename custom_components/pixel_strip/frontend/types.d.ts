/** As much of Home Assistant's frontend as the card uses. */
export interface Hass {
  connection: Connection;
  user?: { is_admin: boolean };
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

export interface Range {
  first_led: number;
  last_led: number;
}

export type End = keyof Range;

export interface Segment extends Range {
  entity_id: string;
  /** The first and last LED of each gap, in order. */
  skip?: [number, number][];
}

/** A segment in the edit mode. A new one has no id, and may take its other fields from `like`. */
export interface Draft extends Range {
  id?: string;
  like?: string;
  name: string;
}

export interface Bar extends Omit<Segment, "entity_id"> {
  key: string;
  name: string;
  description: string;
  look: "on" | "off" | "chosen" | "free";
  color: string;
}

export interface Panel {
  entity_id: string;
  columns: number;
  rows: number;
}

/** A strip as `pixel_strip/watch` reports it. Each event holds the fields that have changed. */
export interface Strip {
  status: "connecting" | "live" | "unavailable" | "missing" | "forbidden";
  led_count: number;
  /** From the bottom of the stack up. */
  segments: Segment[];
  /** Whether some segments are hidden from this user. */
  partial: boolean;
  /** Red, green and blue for each cell, in Base64. */
  colors: string;
  panels: Panel[];
  /** Red, green and blue for the cells of all panels, row by row. */
  panel_colors: string;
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
