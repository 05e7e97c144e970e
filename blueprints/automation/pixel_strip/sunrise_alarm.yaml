blueprint:
  name: Pixel Strip sunrise alarm
  description: >-
    From a faint red glow to warm white, which stays until you turn it off.
    After an outage or a restart, it catches up in the time that is left.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    light:
      name: Segment
      selector:
        entity:
          filter: {integration: pixel_strip, domain: light}
    start:
      name: First glow
      default: "06:30:00"
      selector:
        time:
    minutes:
      name: Time until full light
      default: 30
      selector:
        number: {min: 1, max: 120, unit_of_measurement: min}
    brightness:
      name: Full light
      default: 100
      selector:
        number: {min: 1, max: 100, unit_of_measurement: "%"}
    days:
      name: Days
      default: [mon, tue, wed, thu, fri]
      selector:
        select:
          multiple: true
          options:
            - {value: mon, label: Monday}
            - {value: tue, label: Tuesday}
            - {value: wed, label: Wednesday}
            - {value: thu, label: Thursday}
            - {value: fri, label: Friday}
            - {value: sat, label: Saturday}
            - {value: sun, label: Sunday}

variables:
  light: !input light
  start: !input start
  minutes: !input minutes
  brightness: !input brightness
  days: !input days
  # The seconds since the last first glow was due.
  late: >-
    {{ (now() - today_at(start)).total_seconds() % 86400
       if trigger.id | default in ['return', 'start'] and start is string and ':' in start else 0 }}

triggers:
  - {trigger: time, at: !input start}
  - {trigger: state, entity_id: !input light, from: unavailable, id: return}
  - {trigger: homeassistant, event: start, id: start}

conditions:
  - "{{ has_value(light) or trigger.id == 'start' }}"
  - "{{ (now() - timedelta(seconds=late)).strftime('%a') | lower in days }}"
  - alias: A late alarm was missed, and is still due
    condition: template
    value_template: >-
      {{ trigger.id not in ['return', 'start'] or (
         0 < late < minutes * 60
         and (trigger.id == 'start' or (now() - trigger.from_state.last_changed).total_seconds() > late)
         and now().timestamp() - late - 1 > as_timestamp(this.attributes.last_triggered, 0)) }}

actions:
  - variables:
      began_waiting: "{{ now().timestamp() }}"
  # Otherwise a power cut would lose the time of this run, and the alarm would look missed.
  - action: homeassistant.save_persistent_states
    continue_on_error: true
  - wait_template: "{{ has_value(light) }}"
    timeout: {seconds: "{{ minutes * 60 - late }}"}
    continue_on_timeout: false
  - condition: "{{ late == 0 or not is_state_attr(light, 'effect', 'sunrise') }}"
  # This is checked as an action, so that an alarm that was left out counts as having run.
  - alias: Nobody has turned the light up already
    condition: template
    value_template: >-
      {{ not is_state_attr(light, 'effect', 'off')
         or state_attr(light, 'brightness') / 2.55 * (state_attr(light, 'rgb_color') | max) / 255
            < brightness / 2 }}
  - action: pixel_strip.set_effect
    target: {entity_id: !input light}
    data:
      effect: sunrise
      palette: default
      # The effect takes 30 minutes at the speed 1.
      speed: >-
        {% set behind = (late + now().timestamp() - began_waiting) | int %}
        {{ 30 / [minutes - behind / 60, 1] | max }}
      brightness_pct: !input brightness
