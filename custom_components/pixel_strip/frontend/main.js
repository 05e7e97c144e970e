/** Registers the card. Home Assistant loads this module into every page. */

const TAG = "pixel-strip-card";

// While it starts, the frontend may replace `customElements` and `HTMLElement`.
await customElements.whenDefined("home-assistant");

const [{ PixelStripCard, isStripLight }, { text }] = await Promise.all([
  import("./card.js"),
  import("./texts.js"),
]);

customElements.define(TAG, PixelStripCard);
window.customCards ??= [];
window.customCards.push({
  type: TAG,
  name: "Pixel Strip",
  get description() {
    return text("description");
  },
  preview: true,
  documentationURL: "https://github.com/OWNER/pixel-strip/blob/main/docs/card.md",
  getEntitySuggestion: (hass, entity) =>
    isStripLight(hass, entity) ? { config: { type: `custom:${TAG}`, entity } } : null,
});

export {};
