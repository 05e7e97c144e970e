#pragma once

#include <array>

#include "bytes.h"

namespace esphome::spi_bridge {

/// The WebSocket handshake needs SHA-1, which ESPHome lacks. No secret depends on it.
std::array<uint8_t, 20> sha1(Bytes message);

}  // namespace esphome::spi_bridge
