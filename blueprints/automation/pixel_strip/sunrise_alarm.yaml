blueprint:
  name: Pixel Strip sunrise alarm
  description: From a faint red glow to warm white, which stays until you turn it off.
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
  minutes: !input minutes

triggers:
  - {trigger: time, at: !input start}

conditions:
  - {condition: time, weekday: !input days}

actions:
  - action: pixel_strip.set_effect
    target: {entity_id: !input light}
    data:
      effect: sunrise
      # The effect takes 30 minutes at the speed 1.
      speed: "{{ 30 / minutes }}"
      brightness_pct: !input brightness
