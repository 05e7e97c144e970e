#pragma once

#include <list>
#include <optional>
#include <set>
#include <vector>

#include "driver/spi_master.h"

/// The chip behind the fake driver. It has the strictest limit of each supported ESP32.
struct FakeChip {
  struct Transfer {
    std::vector<uint8_t> bytes;
    int hz;
    int mode;
    bool operator==(const Transfer &) const = default;
  };

  /// Reads the transaction's bytes only now, as DMA would, and raises the interrupt.
  void finish_transfer(esp_err_t result = ESP_OK);

  // For a test to set.
  int source_hz{80'000'000};
  size_t free_dma_memory{150'000};
  bool can_add_device{true};

  // For a test to read.
  std::optional<spi_bus_config_t> bus;
  std::set<int> pins_taken;
  bool is_data_idle_high{true};
  int devices_added{0};
  int wakes{0};
  std::vector<Transfer> wire;

  // The driver's own.
  size_t max_transfer_size{0};
  std::list<std::vector<uint8_t>> dma_memory;
  spi_device_handle_t device{nullptr};
};

inline FakeChip chip;
