# The package that a bridge's own YAML includes: see docs/bridge.md.
substitutions:
  spi_bridge_source:
    type: git
    url: https://github.com/OWNER/pixel-strip.git
    ref: main
    path: firmware/components

esphome:
  min_version: 2026.10.0

external_components:
  - source: ${spi_bridge_source}
    components: [spi_bridge]

logger:

api: # For `esphome logs` over the network.
  reboot_timeout: 0s # The bridge must not restart for want of a client.

wifi:
  power_save_mode: none # A dozing radio holds frames back until the next beacon.
  post_connect_roaming: false # Each scan would freeze the strip for seconds.

mdns:
  services:
    - service: _spi-bridge
      protocol: _tcp
      port: !lambda return id(spi_bridge_server).get_port();
      txt:
        mac: !lambda return get_mac_address();

spi_bridge:
  id: spi_bridge_server
