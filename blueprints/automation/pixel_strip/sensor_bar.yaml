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
  level: >-
    {% set value = states(sensor) | float(empty) %}
    {% set share = (value - empty) / (full - empty) if full != empty else value >= full %}
    {{ [0, 100 * share, 100] | median | round(2) if states(sensor) | is_number else none }}

triggers:
  - {trigger: state, entity_id: !input sensor, not_from: [unavailable, unknown], id: change}
  - {trigger: state, entity_id: !input light, from: "off", to: "on", id: change}
  - {trigger: state, entity_id: !input sensor, from: [unavailable, unknown], id: return}
  - {trigger: state, entity_id: !input light, from: unavailable, id: catch_up}
  - {trigger: homeassistant, event: start, id: catch_up}
  - {trigger: event, event_type: automation_reloaded, id: catch_up}

conditions:
  - "{{ level is not none and has_value(light) }}"
  # A strip's outage or a restart only corrects a bar that shows and is out of date. A sensor that
  # returns turns the light on only for a value that the bar is known not to have had.
  - >-
    {% set shown = state_attr(light, 'bar_level') %}
    {% set is_outdated = shown is not none and (shown - level) | abs > 0.01 %}
    {% set is_return = trigger.id == 'return' or (trigger.id == 'change' and not trigger.from_state) %}
    {{ (trigger.id == 'change' and not is_return)
       or (is_return and (is_outdated or not this.attributes.last_triggered
                          or (shown is none and is_state(light, 'on'))))
       or (trigger.id == 'catch_up' and is_outdated and is_state(light, 'on')) }}

actions:
  - condition: "{{ level is not none and (turn_on or is_state(light, 'on')) }}"
  - action: pixel_strip.show_level
    target: {entity_id: !input light}
    data:
      level: "{{ level }}"
      color: !input color
      background: !input background
