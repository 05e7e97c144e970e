# A bridge built from this checkout: esphome -s variant esp32c3 compile tests/firmware/image.yaml
substitutions:
  spi_bridge_source: ../../firmware/components

packages:
  spi_bridge: !include ../../firmware/spi-bridge.yaml

esphome:
  name: spi-bridge-${variant}

esp32:
  variant: ${variant}

wifi:
  ssid: example

spi_bridge:
  data_pin: GPIO${ 23 if variant == "esp32" else 7 }
  clock_pin: GPIO${ 18 if variant == "esp32" else 6 }
  key: correct-horse-battery
