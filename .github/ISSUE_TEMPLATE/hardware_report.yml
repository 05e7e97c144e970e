name: Hardware report
description: Tell us how it went on a real strip. A report that all is well helps as much as any.
labels: [hardware]
body:
  - type: input
    id: chip
    attributes:
      label: Chip
      description: The one that you picked, what the reel or the shop calls it, and the number of LEDs.
      placeholder: WS2812B, sold as WS2812B ECO, 150 LEDs
    validations:
      required: true
  - type: dropdown
    id: output
    attributes:
      label: Output
      options: [Wired to this machine, ESP32 bridge, WLED]
    validations:
      required: true
  - type: input
    id: board
    attributes:
      label: Board
      description: What the strip is wired to, its firmware's version, and any level shifter.
      placeholder: Raspberry Pi 4 with a 74AHCT125
    validations:
      required: true
  - type: textarea
    id: color_check
    attributes:
      label: What did the colour check find?
      description: >-
        It is under Reconfigure, in the strip's menu. Give the colour order, the answer to any
        further step, and whether the last LED was marked.
    validations:
      required: true
  - type: textarea
    id: result
    attributes:
      label: How does it look?
      description: Try 1 % brightness, a warm white, a slow fade and an effect.
    validations:
      required: true
  - type: textarea
    id: diagnostics
    attributes:
      label: Diagnostics
      description: >-
        Choose "Download diagnostics" in the strip's menu, and drop the file here. It holds neither
        the key nor the host.
