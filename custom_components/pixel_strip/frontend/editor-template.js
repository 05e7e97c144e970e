/** The edit mode's markup and style. Nothing that a user wrote is ever put into this string. */

const stepper = (/** @type {string} */ end) => /* html */ `
<div class="stepper ${end}">
  <label for="${end}" data-text="${end}"></label>
  <button value="-1">&minus;</button>
  <input id="${end}" type="number" inputmode="numeric">
  <button value="1">+</button>
</div>`;

export const EDITOR = /* html */ `
<style>
  .editor {
    /* The colours of the two ends on the real strip. */
    --first-led: #2e9e4b;
    --last-led: #e0443a;
    --edge: 1px solid var(--divider-color);
    display: grid;
    grid-template-columns: 100%;
  }
  .idle .rail > *, .idle .fields, .editor:not(.idle) .rail > .hint {
    display: none;
  }

  /* The handles lie on either side of the rail, so both can be reached however near they are. */
  .rail {
    position: relative;
    height: 76px;
    margin: 0 10px;
    direction: ltr;
  }
  .idle .rail > .hint {
    display: grid;
    place-content: center;
    height: 100%;
    text-align: center;
  }
  .track, .range {
    position: absolute;
    top: 35px;
    height: 6px;
  }
  .track {
    width: 100%;
    border-radius: 3px;
    background: var(--divider-color);
  }
  .range {
    min-width: 2px;
    background: var(--primary-color);
  }
  .handle {
    position: absolute;
    width: 44px;
    height: 41px;
    margin-left: -22px;
    outline: none;
    background: linear-gradient(var(--end) 0 0) center var(--stem) / 2px 20px no-repeat;
    cursor: ew-resize;
    touch-action: none;
    user-select: none;
    -webkit-tap-highlight-color: transparent;
  }
  .handle::before {
    position: absolute;
    inset: 7px 10px 10px;
    border-radius: 50%;
    background: var(--end);
    content: "";
  }
  .handle:focus-visible::before {
    outline: 2px solid var(--primary-text-color);
    outline-offset: 2px;
  }
  .first_led {
    --end: var(--first-led);
    --stem: bottom;
  }
  .last_led {
    --end: var(--last-led);
    --stem: top;
  }
  .handle.last_led {
    top: 35px;
  }
  .handle.last_led::before {
    inset: 10px 10px 7px;
  }

  /* A fixed height keeps the buttons under the finger while bars change their rows. */
  .editor .bars {
    grid-auto-rows: 40px;
    align-content: start;
    height: 128px;
    margin: 0;
  }
  .editor .bars .chosen {
    background-color: color-mix(in srgb, var(--primary-color) 24%, transparent);
    color: var(--primary-text-color);
  }
  .editor .bars .free:not(:focus-visible) {
    padding: 0;
    outline: 1px dashed var(--secondary-text-color);
    outline-offset: -3px;
    background: none;
    font-size: 18px;
  }

  .fields {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(148px, 1fr));
    gap: 8px 12px;
    margin-top: 8px;
  }
  .name {
    display: grid;
    grid-column: 1 / -1;
  }
  .stepper {
    display: grid;
    grid-template-columns: 44px minmax(0, 1fr) 44px;
  }
  label {
    grid-column: 1 / -1;
    margin-bottom: 2px;
    color: var(--secondary-text-color);
    font-size: var(--ha-font-size-s, 12px);
  }
  .stepper label::before {
    display: inline-block;
    width: 8px;
    height: 8px;
    margin-inline-end: 6px;
    border-radius: 50%;
    background: var(--end);
    content: "";
  }
  .fields input, .fields button, .actions button {
    box-sizing: border-box;
    min-width: 0;
    height: 44px;
    border: var(--edge);
    border-radius: 8px;
    background: none;
    color: var(--primary-text-color);
    font: inherit;
    touch-action: manipulation;
  }
  .fields input {
    padding: 0 12px;
    /* Any smaller, and an iPhone zooms in. */
    font-size: 16px;
  }
  .stepper input {
    padding: 0;
    border: none;
    text-align: center;
    appearance: textfield;
  }
  .stepper input::-webkit-inner-spin-button {
    display: none;
  }
  .stepper button {
    font-size: 20px;
    user-select: none;
  }

  .actions {
    display: flex;
    flex-wrap: wrap;
    justify-content: space-between;
    gap: 8px 12px;
    margin-top: 12px;
  }
  .actions div {
    display: flex;
    flex: auto;
    gap: 8px;
    min-width: 200px;
  }
  .actions button {
    flex: 1;
    padding: 0 12px;
    font-weight: var(--ha-font-weight-medium, 500);
  }
  .actions [data-text=save] {
    border: none;
    background: var(--ha-color-fill-primary-loud-resting, var(--primary-color));
    color: var(--text-primary-color);
  }
  .editor button:disabled {
    opacity: 0.4;
    cursor: default;
  }
  .editor > p:not(:empty) {
    margin-top: 8px;
  }
  .editor [role=alert] {
    color: var(--error-color);
  }
</style>
<div class="rail">
  <p class="hint" data-text="hint"></p>
  <div class="track"></div>
  <div class="range"></div>
  <div class="handle first_led" role="slider" tabindex="0"></div>
  <div class="handle last_led" role="slider" tabindex="0"></div>
</div>
<div class="bars" role="group"></div>
<div class="fields">
  ${stepper("first_led")}
  ${stepper("last_led")}
  <div class="name">
    <label for="name" data-text="name"></label>
    <input id="name" autocomplete="off">
  </div>
</div>
<p role="alert"></p>
<p class="warning" role="status"></p>
<div class="actions">
  <div>
    <button data-text="add"></button>
    <button data-text="split"></button>
    <button data-text="delete"></button>
  </div>
  <div>
    <button data-text="cancel"></button>
    <button data-text="save"></button>
  </div>
</div>`;
