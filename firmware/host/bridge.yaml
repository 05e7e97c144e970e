# The bridge as a Linux program. scripts/bridge builds and runs it.
substitutions:
  compiler_flags: -O2

esphome:
  name: spi-bridge
  includes: [capture_bus.h, environment.h]
  build_flags: ${compiler_flags.split()}
  on_boot:
    - priority: 1000
      then:
        - lambda: spi_bridge::configure_from_environment(*id(bridge));
    - priority: -100
      then:
        - lambda: if (id(bridge).is_failed()) exit(EXIT_FAILURE);

host:

network:
  enable_ipv6: true

mdns:
  disabled: true

logger:
  level: INFO

external_components:
  - source: ../components

spi_bridge:
  id: bridge
  key: replaced when the program starts
