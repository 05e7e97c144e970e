#pragma once

#include "bytes.h"

namespace esphome::spi_bridge {

/// All that differs between platforms: a write-only SPI port in mode 0, with one transfer at a time.
class Bus {
 public:
  enum class Progress { BUSY, DONE, FAILED };

  virtual ~Bus() = default;

  virtual bool begin(size_t max_transfer_size) = 0;
  /// Memory that `start` can send from, kept for good; null if there is too little.
  virtual uint8_t *allocate(size_t size) = 0;
  /// Starts one unbroken transfer at a clock from `possible_clock_hz`, and wakes the main loop when it ends.
  virtual bool start(Bytes bytes, uint32_t clock_hz) = 0;
  /// Asked after a successful `start`, until the answer is no longer BUSY.
  virtual Progress poll() = 0;
};

}  // namespace esphome::spi_bridge
