/** The card's markup and style. Nothing that a user wrote is ever put into this string. */

export const TEMPLATE = /* html */ `
<style>
  :host {
    display: block;
    height: 100%;
  }
  [hidden], .bars:empty, .panels:empty, h2:empty {
    display: none !important;
  }
  ha-card {
    box-sizing: border-box;
    display: flex;
    flex-direction: column;
    height: 100%;
    padding: 12px;
    overflow: hidden;
  }
  h2 {
    flex: none;
    margin: 0 4px 10px;
    overflow: hidden;
    color: var(--ha-card-header-color, var(--primary-text-color));
    font-size: var(--ha-font-size-l, 16px);
    font-weight: var(--ha-font-weight-medium, 500);
    text-overflow: ellipsis;
    white-space: nowrap;
  }

  /* The LEDs need a dark background, in any theme. */
  .strip {
    flex: none;
    overflow: hidden;
    border-radius: 8px;
    background: #0b0c0f;
  }
  .panels {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    justify-content: center;
    gap: 10px;
    padding: 10px;
  }
  .panels canvas {
    max-width: 100%;
  }
  .row {
    position: relative;
    padding: 20px 10px;
  }
  /* A folded row keeps its width, which the card measures. */
  .row.folded {
    height: 0;
    padding-block: 0;
    overflow: hidden;
  }
  .row canvas {
    position: relative;
    display: block;
    width: 100%;
    height: 16px;
  }
  .row .glow {
    position: absolute;
    inset: 17px 10px;
    width: calc(100% - 20px);
    height: 22px;
    opacity: 0.6;
    filter: blur(9px);
  }

  .bars {
    display: grid;
    grid-auto-rows: 32px;
    grid-template-columns: 100%;
    gap: 4px;
    max-height: 230px;
    margin-top: 6px;
    padding: 0 10px;
    overflow: hidden auto;
    direction: ltr;
    font-size: var(--ha-font-size-s, 12px);
    font-weight: var(--ha-font-weight-medium, 500);
    scrollbar-width: thin;
  }
  button {
    cursor: pointer;
  }
  .bars button {
    position: relative;
    grid-column: 1;
    padding: 4px 4px 0;
    overflow: hidden;
    border: solid transparent;
    border-width: 0 1px;
    border-radius: 2px 2px 8px 8px;
    background: color-mix(in srgb, var(--primary-text-color) 6%, transparent) padding-box;
    color: var(--secondary-text-color);
    font: inherit;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .bars .on {
    color: var(--primary-text-color);
  }
  .bars button:hover {
    background-color: color-mix(in srgb, var(--primary-text-color) 14%, transparent);
  }
  button:focus-visible, .bars button:focus-visible {
    outline: 2px solid var(--primary-text-color);
    outline-offset: -2px;
  }
  /* Marks the segment's LEDs, which its label may be wider than. */
  .bars button::before {
    position: absolute;
    top: 0;
    left: var(--leds-left);
    width: calc(var(--leds-width) - 2px);
    height: 4px;
    border-radius: 2px;
    background: var(--light);
    box-shadow: inset 0 0 0 1px rgb(0 0 0 / 12%);
    content: "";
    mask: var(--gaps);
  }

  p {
    margin: 0 4px;
    color: var(--secondary-text-color);
    overflow-wrap: anywhere;
  }
  .strip:not([hidden]) ~ p:not(:empty) {
    margin-top: 8px;
  }
  .edit {
    flex: none;
    align-self: end;
    height: 36px;
    margin: 0 0 -8px;
    padding: 0 10px;
    border: none;
    border-radius: 8px;
    background: none;
    color: var(--secondary-text-color);
    font: inherit;
    font-size: var(--ha-font-size-s, 12px);
    --mdc-icon-size: 18px;
  }
  .edit:hover {
    color: var(--primary-text-color);
  }
</style>
<ha-card>
  <h2></h2>
  <div class="strip" role="img">
    <div class="panels"></div>
    <div class="row">
      <canvas class="glow"></canvas>
      <canvas class="leds"></canvas>
    </div>
  </div>
  <div class="bars" role="group"></div>
  <p role="status"></p>
  <button class="edit" hidden><ha-icon icon="mdi:pencil-outline"></ha-icon></button>
</ha-card>`;
