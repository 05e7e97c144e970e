blueprint:
  name: Pixel Strip display
  description: >-
    Shows the time and your entities in turn on a matrix, for as long as its light is on.
    It takes the light's color, and pauses while you have an effect or a preset on.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    light:
      name: Matrix
      selector:
        entity:
          filter: {integration: pixel_strip, domain: light}
    entities:
      name: Entities
      description: One that has no value is left out until it has one.
      default: []
      selector:
        entity: {multiple: true, reorder: true}
    seconds:
      name: Time for each
      description: A long text scrolls as fast as it must to be read in this time.
      default: 6
      selector:
        number: {min: 3, max: 60, unit_of_measurement: s}
    clock:
      name: Clock
      default: "24"
      selector:
        select:
          options:
            - {value: "24", label: 24 hours}
            - {value: "12", label: 12 hours}
            - {value: none, label: No clock}

# Each run works out from the time what is due, so a restart or an outage loses nothing.
mode: restart

variables:
  light: !input light
  entities: !input entities
  seconds: !input seconds
  clock: !input clock

triggers:
  - {trigger: time_pattern, minutes: "*"}
  - {trigger: state, entity_id: !input light}
  - {trigger: state, entity_id: !input entities}
  - {trigger: homeassistant, event: start}
  - {trigger: event, event_type: automation_reloaded}

conditions:
  - &may_show "{{ is_state(light, 'on') and state_attr(light, 'effect') in ('off', 'picture') }}"

actions:
  - repeat:
      while:
        - *may_show
        # The next minute's run takes over.
        - "{{ repeat.index <= 60 / seconds + 2 }}"
      sequence:
        - variables:
            pages: >-
              {% set by_weather = {
                'clear-night': '🌙', 'cloudy': '☁️', 'exceptional': '⚠️', 'fog': '🌫️', 'hail': '🧊',
                'lightning': '🌩️', 'lightning-rainy': '⛈️', 'partlycloudy': '⛅', 'pouring': '☔',
                'rainy': '🌧️', 'snowy': '❄️', 'snowy-rainy': '🌨️', 'sunny': '☀️', 'windy': '💨',
                'windy-variant': '🌬️'} %}
              {% set by_kind = {
                'temperature': '🌡️', 'climate': '🌡️', 'water_heater': '🌡️',
                'humidity': '💧', 'absolute_humidity': '💧', 'moisture': '💧', 'water': '💧',
                'precipitation': '🌧️', 'precipitation_intensity': '🌧️', 'wind_speed': '💨',
                'power': '⚡', 'apparent_power': '⚡', 'energy': '⚡', 'current': '⚡', 'voltage': '⚡',
                'battery': '🔋', 'energy_storage': '🔋', 'gas': '🔥', 'smoke': '🔥', 'monetary': '💰',
                'illuminance': '💡', 'light': '💡', 'irradiance': '☀️', 'plug': '🔌', 'outlet': '🔌',
                'aqi': '🌫️', 'pm1': '🌫️', 'pm25': '🌫️', 'pm10': '🌫️', 'carbon_dioxide': '🌫️',
                'duration': '🕒', 'timestamp': '🕒', 'uptime': '🕒', 'doorbell': '🔔',
                'door': '🚪', 'garage_door': '🚗', 'window': '🪟',
                'lock': '🔒', 'person': '👤', 'occupancy': '👤', 'presence': '👤', 'motion': '👤',
                'problem': '⚠️', 'alarm_control_panel': '🚨', 'media_player': '🎵'} %}
              {% set found = namespace(pages=[]) %}
              {% if clock | string != 'none' %}
                {% set found.pages = [now().strftime('%H:%M' if clock | int == 24 else '%-I:%M')] %}
              {% endif %}
              {% for id in ([entities] if entities is string else entities) if has_value(id) %}
                {% set state = states[id] %}
                {% set attributes = state.attributes %}
                {% set kind = attributes.get('device_class') %}
                {% set emoji = by_kind.get(kind) or by_kind.get(state.domain, '') %}
                {% set unit = (attributes.get('unit_of_measurement') or '') | string %}
                {% set value = states(id, rounded=true) %}
                {% if state.domain == 'weather' %}
                  {% set emoji = by_weather.get(state.state, '') %}
                  {% set value, unit = attributes.get('temperature'), '°' %}
                {% elif state.domain in ('climate', 'water_heater') %}
                  {% set value, unit = attributes.get('current_temperature'), '°' %}
                {% elif state.state == 'unlocked' or (kind, state.state) == ('lock', 'on') %}
                  {% set emoji = '🔓' %}
                {% endif %}
                {% set name = state.name ~ ' ' %}
                {% if value | is_number and state.domain not in ('text', 'input_text') %}
                  {# Eight digits or more, of which five are decimals, are a float's noise. #}
                  {% set digits = value | string | regex_replace('^[-0.]*|\\.', '') %}
                  {% if digits | length >= 8 and value | string | regex_search('\\.\\d{5}') %}
                    {% set size = value | float | abs | log(10) | round(0, 'floor') | int %}
                    {% set value = value | float | round([4 - size, 0] | max) %}
                  {% endif %}
                  {% set text = value ~ ('' if unit[:1] in ('', '°', '%') else ' ') ~ unit %}
                  {% set name = '' if emoji else name %}
                {% elif state.state | regex_match('[12][\\d-]{9}T') and as_datetime(value, none) %}
                  {% set moment = as_datetime(value) | as_local %}
                  {% set text = ('' if moment.date() == now().date() else moment.date() ~ ' ')
                       ~ moment.strftime('%-I:%M %p' if clock | int(0) == 12 else '%H:%M') %}
                {% else %}
                  {% set text = attributes.get('media_title') if state.state == 'playing' else none %}
                  {% set text = text or state_translated(id) %}
                {% endif %}
                {% set found.pages = found.pages + [(emoji ~ ' ' ~ name ~ text) | trim | truncate(100)] %}
              {% endfor %}
              {{ found.pages or ['--'] }}
            elapsed: "{{ [(now() - states[light].last_changed).total_seconds(), 0] | max }}"
        - variables:
            page: "{{ (elapsed // seconds) | int % pages | length }}"
        # A text that replaces another keeps its place. After an empty one, it begins at its start.
        - if: "{{ pages | length > 1 and elapsed % seconds < 0.5 }}"
          then:
            - action: pixel_strip.show_text
              target: {entity_id: !input light}
              data: {text: "", transition: 0}
        - condition: template
          value_template: *may_show
        - action: pixel_strip.show_text
          target: {entity_id: !input light}
          data:
            text: "{{ pages[page] }}"
            speed: >-
              {{ 1 if pages | length == 1
                 else [1, (pages[page] | length - 3) / 2.2 / (seconds - 2)] | max | round(1, 'ceil') }}
            transition: 0
        - delay: "{{ seconds - elapsed % seconds + 0.02 }}"
