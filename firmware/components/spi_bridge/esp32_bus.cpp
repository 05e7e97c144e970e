#include "esp32_bus.h"

#ifdef USE_ESP32

#include <esp_heap_caps.h>

#include "esphome/core/hal.h"
#include "esphome/core/log.h"
#include "esphome/core/wake.h"

namespace esphome::spi_bridge {

namespace {

const char *const TAG = "spi_bridge";

constexpr spi_host_device_t SPI_PORT = SPI2_HOST;  // the only free one on the C3 and C6
constexpr uint32_t FIRST_CLOCK_HZ = 4'000'000;
constexpr TickType_t NO_WAIT = 0;

bool succeeded(esp_err_t result, const char *action) {
  if (result != ESP_OK) {
    ESP_LOGE(TAG, "Could not %s: %s", action, esp_err_to_name(result));
  }
  return result == ESP_OK;
}

void IRAM_ATTR on_transfer_end(spi_transaction_t *) { wake_loop_any_context(); }

}  // namespace

bool Esp32Bus::begin(size_t max_transfer_size) {
  spi_bus_config_t bus{};
  bus.mosi_io_num = this->data_pin_;
  bus.sclk_io_num = this->clock_pin_;
  bus.miso_io_num = bus.quadwp_io_num = bus.quadhd_io_num = NO_PIN;
  bus.data4_io_num = bus.data5_io_num = bus.data6_io_num = bus.data7_io_num = NO_PIN;
  bus.data_io_default_level = false;  // A one-wire strip reads a high line as data.
  bus.max_transfer_sz = static_cast<int>(max_transfer_size);
  // The driver applies that level only when it gets its first device, so it gets one now.
  return succeeded(spi_bus_initialize(SPI_PORT, &bus, SPI_DMA_CH_AUTO), "claim the SPI port") &&
         this->set_clock_(FIRST_CLOCK_HZ);
}

uint8_t *Esp32Bus::allocate(size_t size) {
  // From any other memory, the driver would copy each frame into a new allocation.
  return static_cast<uint8_t *>(heap_caps_malloc(size, MALLOC_CAP_DMA | MALLOC_CAP_INTERNAL));
}

bool Esp32Bus::start(Bytes bytes, uint32_t clock_hz) {
  if (clock_hz != this->clock_hz_ && !this->set_clock_(clock_hz))
    return false;
  this->transaction_ = {};
  this->transaction_.tx_buffer = bytes.data();
  this->transaction_.length = 8 * bytes.size();
  return succeeded(spi_device_queue_trans(this->device_, &this->transaction_, NO_WAIT), "start a transfer");
}

Bus::Progress Esp32Bus::poll() {
  spi_transaction_t *ended;
  const esp_err_t result = spi_device_get_trans_result(this->device_, &ended, NO_WAIT);
  if (result == ESP_ERR_TIMEOUT)
    return Progress::BUSY;
  return succeeded(result, "finish a transfer") ? Progress::DONE : Progress::FAILED;
}

bool Esp32Bus::set_clock_(uint32_t clock_hz) {
  // The clock belongs to the device, so a new clock takes a new device.
  if (this->device_ != nullptr && !succeeded(spi_bus_remove_device(this->device_), "release the old clock"))
    return false;
  this->device_ = nullptr;
  this->clock_hz_ = 0;

  spi_device_interface_config_t device{};
  device.mode = 0;
  device.clock_speed_hz = static_cast<int>(clock_hz);
  device.spics_io_num = NO_PIN;
  device.flags = SPI_DEVICE_NO_DUMMY;  // Nothing is read, so the classic ESP32's 26 MHz limit on reads can go.
  device.queue_size = 1;
  device.post_cb = on_transfer_end;
  int actual_khz;
  if (!succeeded(spi_bus_add_device(SPI_PORT, &device, &this->device_), "set the clock") ||
      !succeeded(spi_device_get_actual_freq(this->device_, &actual_khz), "read the clock"))
    return false;
  if (actual_khz != device.clock_speed_hz / 1000) {
    ESP_LOGE(TAG, "Asked for a clock of %d kHz, but got %d kHz", device.clock_speed_hz / 1000, actual_khz);
    return false;
  }
  this->clock_hz_ = clock_hz;
  return true;
}

}  // namespace esphome::spi_bridge

#endif  // USE_ESP32
