paint:
  target: &segments
    entity:
      - integration: pixel_strip
        domain: light
      - integration: group
        domain: light
  fields:
    colors:
      example: '["red", "#ff8000", [0, 0, 255]]'
      selector: &colors
        text:
          multiple: true
    palette: &palette
      example: ocean
      selector:
        select:
          translation_key: palette
          mode: dropdown
          options:
            - autumn
            - berry
            - candy
            - christmas
            - citrus
            - cyberpunk
            - desert
            - forest
            - galaxy
            - gold
            - halloween
            - ice
            - lava
            - mint
            - ocean
            - party
            - rose
            - spring
            - sunset
            - tropical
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
    brightness_pct: &brightness
      selector:
        number:
          min: 0
          max: 100
          unit_of_measurement: "%"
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
    background: &background
      default: [0, 0, 0]
      selector:
        color_rgb:
    brightness_pct: *brightness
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
      selector: &duration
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
    brightness_pct: *brightness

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
            - plasma
            - rain
            - ripple
    speed: &speed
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
    palette: *palette
    brightness_pct: *brightness
    transition: *transition

save_preset: &preset
  target: *segments
  fields:
    name:
      required: true
      example: Winter nights
      selector:
        text:

delete_preset: *preset

sweep_on:
  target: *segments
  fields:
    direction: &direction
      selector:
        select:
          translation_key: direction
          options: [forward, backward, outward, inward]
    color:
      selector:
        color_rgb:
    brightness_pct: *brightness
    transition: *transition
    owner:
      example: stairs
      selector:
        text:

sweep_off:
  target: *segments
  fields:
    direction: *direction
    transition: *transition

show_text:
  target: *segments
  fields:
    text:
      required: true
      example: "21 °C"
      selector:
        text:
    color:
      selector:
        color_rgb:
    background: *background
    icon:
      selector:
        media:
          accept: [image/*]
    speed: *speed
    repeat: &repeat
      selector:
        number:
          min: 1
          max: 10
    duration:
      selector: *duration
    brightness_pct: *brightness
    transition: *transition

show_image:
  target: *segments
  fields:
    media:
      selector:
        media:
          accept: [image/*]
    source:
      selector:
        entity:
          filter:
            domain: [camera, image, media_player]
    fit:
      default: contain
      selector:
        select:
          translation_key: fit
          options: [contain, cover]
    repeat: *repeat
    duration:
      selector: *duration
    brightness_pct: *brightness
    transition: *transition
