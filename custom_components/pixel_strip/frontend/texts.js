/** The card's own texts. To translate them, add a language; what it lacks stays English. */

const en = {
  description: "Shows an LED strip live, with its segments.",
  entity: "Strip",
  entity_help: "Pick any light of the strip. The card shows all of it.",
  title: "Title",
  no_entity: "Pick a light of a Pixel Strip.",
  bad_title: "The title must be text.",
  unavailable: "The strip is unavailable.",
  missing:
    "{entity} was deleted or renamed, or is not a Pixel Strip light. Edit this card and pick another light.",
  forbidden: "You may not see this light.",
  partial: "Some segments are hidden from you, and their LEDs are drawn dark.",
  leds: "Live picture of the LEDs",
  segments: "Segments, the topmost first",
  segment: "{name}, LED {first} to {last}: {state}",
  edit: "Edit segments",
  hint: "Pick a segment, or add one. The strip shows it from green to red.",
  draft: "{name}, LED {first_led} to {last_led}",
  add_here: "Add a segment on LED {first_led} to {last_led}",
  new_name: "New segment",
  name: "Name",
  first_led: "First LED",
  last_led: "Last LED",
  earlier: "{end}: one less",
  later: "{end}: one more",
  add: "Add",
  split: "Split",
  delete: "Delete",
  cancel: "Cancel",
  save: "Save",
  will_delete: "Saving deletes {names}, with light and presets.",
  not_saved: "Home Assistant is out of reach. Try again.",
};

/** @type {Record<string, Partial<typeof en> | undefined>} By language tag, such as `pt-BR`. */
export const LANGUAGES = { en };

/**
 * @param {keyof typeof en} key
 * @param {Record<string, string | number>} values
 */
export function text(key, values = {}) {
  const language = document.documentElement.lang;
  const template =
    LANGUAGES[language]?.[key] ?? LANGUAGES[language.replace(/-.*/, "")]?.[key] ?? en[key];
  return template.replace(/{(\w+)}/g, (_, name) => String(values[name]));
}
