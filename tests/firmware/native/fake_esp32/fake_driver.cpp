// Returns an error where ESP-IDF does, and aborts on what ESP-IDF would allow but the bridge must never do.

#include "fake_driver.h"

#include <algorithm>

#include "../check.h"
#include "esp_heap_caps.h"

struct spi_device_t {
  spi_device_interface_config_t config;
  int real_hz;
  spi_transaction_t *transaction{nullptr};
  std::optional<esp_err_t> result{};
};

static constexpr size_t MAX_DMA_BITS = 1 << 18;
static constexpr int MAX_FULL_DUPLEX_HZ = 80'000'000 / 3;

static int nearest_clock_hz(int wanted_hz) {
  int best_hz = chip.source_hz;
  for (int prescaler = 1; prescaler <= 16; prescaler++) {
    for (int counter = 2; counter <= 64; counter++) {
      const int hz = chip.source_hz / (prescaler * counter);
      if (abs(hz - wanted_hz) < abs(best_hz - wanted_hz))
        best_hz = hz;
    }
  }
  return best_hz;
}

void FakeChip::finish_transfer(esp_err_t result) {
  CHECK(this->device->transaction != nullptr && !this->device->result);
  const auto *bytes = static_cast<const uint8_t *>(this->device->transaction->tx_buffer);
  const size_t size = this->device->transaction->length / 8;
  this->wire.push_back({{bytes, bytes + size}, this->device->real_hz, this->device->config.mode});
  this->device->result = result;
  if (this->device->config.post_cb != nullptr)
    this->device->config.post_cb(this->device->transaction);
}

const char *esp_err_to_name(esp_err_t) { return "ESP_ERR"; }

void *heap_caps_malloc(size_t size, uint32_t caps) {
  CHECK(caps == (MALLOC_CAP_DMA | MALLOC_CAP_INTERNAL));
  if (size > chip.free_dma_memory)
    return nullptr;
  chip.free_dma_memory -= size;
  return chip.dma_memory.emplace_back(size).data();
}

esp_err_t spi_bus_initialize(spi_host_device_t host, const spi_bus_config_t *bus, spi_dma_chan_t dma) {
  if (host != SPI2_HOST)
    return ESP_ERR_INVALID_ARG;
  if (chip.bus)
    return ESP_ERR_INVALID_STATE;
  chip.bus = *bus;
  chip.max_transfer_size = dma == SPI_DMA_DISABLED ? 64 : bus->max_transfer_sz > 0 ? bus->max_transfer_sz : 4092;
  chip.pins_taken = {bus->mosi_io_num,  bus->miso_io_num,  bus->sclk_io_num,  bus->quadwp_io_num, bus->quadhd_io_num,
                     bus->data4_io_num, bus->data5_io_num, bus->data6_io_num, bus->data7_io_num};
  chip.pins_taken.erase(-1);
  return ESP_OK;
}

esp_err_t spi_bus_add_device(spi_host_device_t host, const spi_device_interface_config_t *config,
                             spi_device_handle_t *handle) {
  CHECK(host == SPI2_HOST && chip.bus && chip.device == nullptr && config->queue_size > 0);
  if (config->clock_speed_hz <= 0 || config->clock_speed_hz > chip.source_hz)
    return ESP_ERR_INVALID_ARG;
  const int real_hz = nearest_clock_hz(config->clock_speed_hz);
  if (real_hz > MAX_FULL_DUPLEX_HZ && !(config->flags & SPI_DEVICE_NO_DUMMY))
    return ESP_ERR_NOT_SUPPORTED;
  if (!chip.can_add_device)
    return ESP_ERR_NO_MEM;
  if (config->spics_io_num >= 0)
    chip.pins_taken.insert(config->spics_io_num);
  chip.is_data_idle_high = chip.bus->data_io_default_level;
  chip.devices_added++;
  *handle = chip.device = new spi_device_t{*config, real_hz};
  return ESP_OK;
}

esp_err_t spi_bus_remove_device(spi_device_handle_t device) {
  if (device->transaction != nullptr)
    return ESP_ERR_INVALID_STATE;
  delete device;
  chip.device = nullptr;
  return ESP_OK;
}

esp_err_t spi_device_get_actual_freq(spi_device_handle_t device, int *khz) {
  *khz = device->real_hz / 1000;
  return ESP_OK;
}

esp_err_t spi_device_queue_trans(spi_device_handle_t device, spi_transaction_t *transaction, TickType_t wait) {
  CHECK(wait == 0 && device->transaction == nullptr);
  CHECK(std::ranges::any_of(chip.dma_memory, [&](auto &block) { return block.data() == transaction->tx_buffer; }));
  if (transaction->length == 0 || transaction->length > std::min(8 * chip.max_transfer_size, MAX_DMA_BITS) ||
      transaction->rxlength > transaction->length)
    return ESP_ERR_INVALID_ARG;
  // ESP-IDF writes this back, so a descriptor that is used again unreset fails on a shorter transfer.
  transaction->rxlength = transaction->length;
  device->transaction = transaction;
  return ESP_OK;
}

esp_err_t spi_device_get_trans_result(spi_device_handle_t device, spi_transaction_t **transaction, TickType_t wait) {
  CHECK(wait == 0);
  if (!device->result)
    return ESP_ERR_TIMEOUT;
  const esp_err_t result = *device->result;
  *transaction = device->transaction;
  device->transaction = nullptr;
  device->result.reset();
  return result;
}
