#pragma once

// The names and types that the bridge uses from ESP-IDF 5.5's SPI master.

#include <cstddef>
#include <cstdint>

using esp_err_t = int;
using TickType_t = uint32_t;
enum : esp_err_t { ESP_OK, ESP_ERR_NO_MEM = 0x101, ESP_ERR_INVALID_ARG, ESP_ERR_INVALID_STATE };
enum : esp_err_t { ESP_ERR_NOT_SUPPORTED = 0x106, ESP_ERR_TIMEOUT };
enum spi_host_device_t { SPI1_HOST, SPI2_HOST };
enum spi_dma_chan_t { SPI_DMA_DISABLED, SPI_DMA_CH_AUTO = 3 };
constexpr uint32_t SPI_DEVICE_NO_DUMMY = 1 << 6;

struct spi_bus_config_t {
  int mosi_io_num, miso_io_num, sclk_io_num, quadwp_io_num, quadhd_io_num;
  int data4_io_num, data5_io_num, data6_io_num, data7_io_num;
  bool data_io_default_level;
  int max_transfer_sz;
};

struct spi_transaction_t {
  size_t length, rxlength;  // in bits
  const void *tx_buffer;
};

struct spi_device_interface_config_t {
  uint8_t mode;
  int clock_speed_hz, spics_io_num;
  uint32_t flags;
  int queue_size;
  void (*post_cb)(spi_transaction_t *);
};

using spi_device_handle_t = struct spi_device_t *;

const char *esp_err_to_name(esp_err_t);
esp_err_t spi_bus_initialize(spi_host_device_t, const spi_bus_config_t *, spi_dma_chan_t);
esp_err_t spi_bus_add_device(spi_host_device_t, const spi_device_interface_config_t *, spi_device_handle_t *);
esp_err_t spi_bus_remove_device(spi_device_handle_t);
esp_err_t spi_device_get_actual_freq(spi_device_handle_t, int *khz);
esp_err_t spi_device_queue_trans(spi_device_handle_t, spi_transaction_t *, TickType_t wait);
esp_err_t spi_device_get_trans_result(spi_device_handle_t, spi_transaction_t **, TickType_t wait);
