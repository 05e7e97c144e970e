blueprint:
  name: Pixel Strip sensor bar
  description: A bar that follows a sensor between two values. It stays as it is while the sensor has none.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    light:
      name: Segment
      selector:
        entity:
          filter: {integration: pixel_strip, domain: light}
    sensor:
      name: Sensor
      selector:
        entity:
          filter: {domain: [sensor, number, input_number, counter]}
    empty:
      name: Value of an empty bar
      description: It may be the higher one, as for the minutes that remain.
      default: 0
      selector:
        number: {mode: box, step: any}
    full:
      name: Value of a full bar
      default: 100
      selector:
        number: {mode: box, step: any}
    color:
      name: Color
      default: [0, 255, 0]
      selector:
        color_rgb:
    background:
      name: Background
      default: [0, 0, 0]
      selector:
        color_rgb:
    turn_on:
      name: Turn the light on
      description: Without this, the bar shows only while you have the light on.
      default: true
      selector:
        boolean:

mode: queued

variables:
  light: !input light
  sensor: !input sensor
  empty: !input empty
  full: !input full
  turn_on: !input turn_on

triggers:
  - {trigger: state, entity_id: !input sensor, to: null, id: change}
  - {trigger: state, entity_id: !input light, from: "off", to: "on", id: change}
  # After an outage or a restart, the bar may be out of date. That is no reason to turn a light on
  # that someone has turned off, or to replace a color that they have chosen.
  - {trigger: state, entity_id: !input light, from: unavailable, id: catch_up}
  - {trigger: homeassistant, event: start, id: catch_up}
  - {trigger: event, event_type: automation_reloaded, id: catch_up}

conditions:
  - "{{ trigger.id == 'change' or is_state_attr(light, 'effect', 'picture') }}"

actions:
  - condition: "{{ states(sensor) | is_number and (turn_on or is_state(light, 'on')) }}"
  - action: pixel_strip.show_level
    target: {entity_id: !input light}
    data:
      level: >-
        {% set value = states(sensor) | float %}
        {{ 100 * ((value - empty) / (full - empty) if full != empty else value >= full) }}
      color: !input color
      background: !input background
