#pragma once

#include <cstdlib>

#include "capture_bus.h"
#include "esphome/components/spi_bridge/spi_bridge.h"

namespace esphome::spi_bridge {

inline const char *required_variable(const char *name) {
  const char *value = getenv(name);
  if (value == nullptr) {
    fprintf(stderr, "%s is not set: start this program with scripts/bridge\n", name);
    exit(EXIT_FAILURE);
  }
  return value;
}

/// Takes the settings that scripts/bridge has checked, so that one build serves every port and key.
inline void configure_from_environment(SpiBridge &bridge) {
  static CaptureBus bus(required_variable("SPI_BRIDGE_CAPTURE"));
  Mac mac{};
  parse_hex(required_variable("SPI_BRIDGE_MAC"), mac.data(), mac.size());

  bridge.set_bus(&bus);
  bridge.set_mac(mac);
  bridge.set_key(required_variable("SPI_BRIDGE_KEY"));
  bridge.set_address(required_variable("SPI_BRIDGE_HOST"));
  bridge.set_port(atoi(required_variable("SPI_BRIDGE_PORT")));
  bridge.set_max_frame_size(atoi(required_variable("SPI_BRIDGE_MAX_FRAME")));
}

}  // namespace esphome::spi_bridge
