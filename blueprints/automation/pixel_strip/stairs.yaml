blueprint:
  name: Pixel Strip stairs
  description: >-
    Light runs along the stairs, away from whoever enters, and goes out behind them.
    It stays on while either sensor sees someone. A light that a person has turned on or changed stays on.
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

# Each motion starts the hold anew. The light's `owner` says whether it is ours to turn off, and
# which way it came on, so a run needs to remember nothing.
mode: restart

variables:
  light: !input light
  sensors: [!input start_sensor, !input end_sensor]

triggers:
  - {trigger: state, entity_id: !input start_sensor, to: "on", id: forward}
  - {trigger: state, entity_id: !input end_sensor, to: "on", id: backward}
  # A restart or an edit ends a run in the middle of its hold.
  - {trigger: homeassistant, event: start, id: resume}
  - {trigger: event, event_type: automation_reloaded, id: resume}
  # Someone may be on the stairs when the strip returns from an outage.
  - {trigger: state, entity_id: !input light, from: unavailable, to: "off", id: return}

conditions:
  - >-
    {{ trigger.id != 'resume' or not has_value(light)
       or state_attr(light, 'owner') in ['stairs forward', 'stairs backward'] }}
  - >-
    {{ trigger.id != 'return' or expand(sensors) | selectattr('state', 'eq', 'on')
       | selectattr('last_changed', 'gt', trigger.from_state.last_changed) | list | count > 0 }}

actions:
  - variables:
      direction: >-
        {{ ('forward' if is_state(sensors[0], 'on') else 'backward') if trigger.id | default == 'return'
           else trigger.id | default('forward', true) }}
  - if:
      - "{{ direction != 'resume' and is_state(light, 'off') }}"
      - and: !input only_if
    then:
      - action: pixel_strip.sweep_on
        target: {entity_id: !input light}
        data:
          direction: "{{ direction }}"
          transition: !input travel
          owner: "stairs {{ direction }}"
  - wait_template: "{{ not sensors | select('is_state', 'on') | list }}"
  - delay: {seconds: !input hold}
  - wait_template: "{{ has_value(light) }}"
  - condition: "{{ state_attr(light, 'owner') in ['stairs forward', 'stairs backward'] }}"
  - action: pixel_strip.sweep_off
    target: {entity_id: !input light}
    data:
      direction: "{{ state_attr(light, 'owner').split() | last }}"
      transition: !input travel
