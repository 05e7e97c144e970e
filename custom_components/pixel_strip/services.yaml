paint:
  target: &segments
    entity:
      integration: pixel_strip
      domain: light
  fields:
    colors:
      required: true
      example: '["red", "#ff8000", [0, 0, 255]]'
      selector: &colors
        text:
          multiple: true
    mode:
      default: gradient
      selector:
        select:
          translation_key: paint_mode
          options: [gradient, repeat, pixels]
    first_led:
      default: 1
      selector:
        number:
          min: 1
          max: 20000
          mode: box
    transition: &transition
      selector:
        number:
          min: 0
          max: 6553
          step: any
          mode: box
          unit_of_measurement: s

show_level:
  target: *segments
  fields:
    level:
      required: true
      example: 35
      selector:
        number:
          min: 0
          max: 100
          unit_of_measurement: "%"
    color:
      example: green
      selector:
        color_rgb:
    background:
      default: [0, 0, 0]
      selector:
        color_rgb:
    transition: *transition

alert:
  target: *segments
  fields:
    color:
      default: [255, 0, 0]
      selector:
        color_rgb:
    duration:
      default: 5
      selector:
        number:
          min: 0
          max: 3600
          step: any
          mode: box
          unit_of_measurement: s
    style:
      default: pulse
      selector:
        select:
          translation_key: alert_style
          options: [pulse, blink, solid]

set_effect:
  target: *segments
  fields:
    effect:
      required: true
      example: comet
      selector:
        select:
          translation_key: effect
          mode: dropdown
          options:
            - rainbow
            - color_loop
            - breathe
            - candle
            - fire
            - twinkle
            - comet
            - chase
            - scanner
            - wipe
            - aurora
            - sunrise
    speed:
      default: 1
      selector:
        number:
          min: 0.01
          max: 100
          step: any
          mode: box
    colors:
      example: '["teal", "gold"]'
      selector: *colors
    transition: *transition
