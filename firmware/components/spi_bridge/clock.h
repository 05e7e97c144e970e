#pragma once

#include <cstdint>
#include <optional>

namespace esphome::spi_bridge {

constexpr uint32_t SOURCE_CLOCK_HZ = 80'000'000;

/// The fastest clock that every supported chip makes exactly, and that does not exceed the request.
///
/// ESP-IDF would round to the nearest clock, which can be too fast for the strip, and tells the result in kHz only.
constexpr std::optional<uint32_t> possible_clock_hz(uint32_t requested_hz) {
  // The source passes a prescaler and then a counter. Only the classic ESP32 has a longer prescaler.
  constexpr uint32_t MAX_PRESCALER = 16;
  constexpr uint32_t MAX_COUNTER = 64;

  if (requested_hz > SOURCE_CLOCK_HZ)
    return std::nullopt;
  const uint32_t least_divider = SOURCE_CLOCK_HZ / (requested_hz + 1) + 1;
  for (uint32_t divider = least_divider; divider <= MAX_PRESCALER * MAX_COUNTER; divider++) {
    for (uint32_t prescaler = 1; prescaler <= MAX_PRESCALER; prescaler++) {
      if (divider % prescaler == 0 && divider / prescaler <= MAX_COUNTER)
        return SOURCE_CLOCK_HZ / divider;
    }
  }
  return std::nullopt;
}

}  // namespace esphome::spi_bridge
