blueprint:
  name: Pixel Strip stairs
  description: >-
    Light runs along the stairs, away from whoever enters, and goes out behind them.
    It stays on while either sensor sees someone.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    light:
      name: Stairs
      selector:
        entity:
          filter: {integration: pixel_strip, domain: light}
    start_sensor:
      name: Motion sensor at the first step
      description: At the segment's first LED, or at its last if the segment is reversed.
      selector:
        entity:
          filter: {domain: binary_sensor}
    end_sensor:
      name: Motion sensor at the other end
      selector:
        entity:
          filter: {domain: binary_sensor}
    travel:
      name: Time from end to end
      default: 3
      selector:
        number: {min: 0.5, max: 30, step: 0.5, unit_of_measurement: s}
    hold:
      name: Time to stay on
      description: Counted from when both sensors are clear.
      default: 20
      selector:
        number: {min: 1, max: 3600, unit_of_measurement: s, mode: box}
    only_if:
      name: Only if
      description: For example, after sunset.
      default: []
      selector:
        condition:

# Motion during a run only makes that run wait longer.
mode: single
max_exceeded: silent

variables:
  sensors: [!input start_sensor, !input end_sensor]

triggers:
  - {trigger: state, entity_id: !input start_sensor, from: "off", to: "on", id: forward}
  - {trigger: state, entity_id: !input end_sensor, from: "off", to: "on", id: backward}

conditions: !input only_if

actions:
  - variables:
      direction: "{{ trigger.id | default('forward', true) }}"
  - action: pixel_strip.sweep_on
    target: {entity_id: !input light}
    data: {direction: "{{ direction }}", transition: !input travel}
  - repeat:
      sequence:
        - wait_template: "{{ not sensors | select('is_state', 'on') | list }}"
        - wait_template: "{{ sensors | select('is_state', 'on') | list | count > 0 }}"
          timeout: {seconds: !input hold}
      until: "{{ not wait.completed }}"
  - action: pixel_strip.sweep_off
    target: {entity_id: !input light}
    data: {direction: "{{ direction }}", transition: !input travel}
