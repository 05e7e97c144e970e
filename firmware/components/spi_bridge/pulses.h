#pragma once

#include <algorithm>

#include "bytes.h"

namespace esphome::spi_bridge {

/// How to draw plain values on the wire: a pattern for each of their bits, between two runs of zero bytes.
struct Pulses {
  uint8_t width;  // wire bits for a bit, and so wire bytes for a value: 1 to 8
  uint8_t zero;
  uint8_t one;
  uint16_t lead;
  uint16_t tail;

  bool is_valid() const { return this->width >= 1 && this->width <= 8 && (this->zero | this->one) >> this->width == 0; }
  uint64_t wire_size(uint64_t values) const { return this->lead + values * this->width + this->tail; }

  /// Draws `values`, which follow `before` others. The wire must have room for `wire_size` of them all.
  void draw(Bytes values, size_t before, std::span<uint8_t> wire) const {
    wire = wire.subspan(this->lead + before * this->width);
    for (const uint8_t value : values) {
      uint64_t bits = 0;
      for (uint8_t mask = 0x80; mask != 0; mask >>= 1)
        bits = bits << this->width | (value & mask ? this->one : this->zero);
      const auto bytes = take(wire, this->width);
      for (auto byte = bytes.rbegin(); byte != bytes.rend(); ++byte, bits >>= 8)
        *byte = static_cast<uint8_t>(bits);
    }
  }

  /// Takes exactly the `wire_size` of the frame.
  void draw_ends(std::span<uint8_t> wire) const {
    std::ranges::fill(wire.first(this->lead), 0);
    std::ranges::fill(wire.last(this->tail), 0);
  }
};

}  // namespace esphome::spi_bridge
