#pragma once

#ifdef USE_ESP32

#include <driver/spi_master.h>

#include "bus.h"

namespace esphome::spi_bridge {

/// ESP-IDF's SPI master with DMA. ESPHome's `spi` component cuts long writes in pieces, and a pause latches a strip.
class Esp32Bus final : public Bus {
 public:
  static constexpr int NO_PIN = -1;

  explicit Esp32Bus(int data_pin, int clock_pin = NO_PIN) : data_pin_(data_pin), clock_pin_(clock_pin) {}

  bool begin(size_t max_transfer_size) override;
  uint8_t *allocate(size_t size) override;
  bool start(Bytes bytes, uint32_t clock_hz) override;
  Progress poll() override;

 private:
  bool set_clock_(uint32_t clock_hz);

  int data_pin_;
  int clock_pin_;
  spi_device_handle_t device_{nullptr};
  uint32_t clock_hz_{0};
  spi_transaction_t transaction_{};  // The driver reads it until the transfer ends.
};

}  // namespace esphome::spi_bridge

#endif  // USE_ESP32
