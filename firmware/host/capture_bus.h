#pragma once

#include <fcntl.h>
#include <sys/timerfd.h>
#include <sys/uio.h>
#include <unistd.h>

#include <bit>
#include <cerrno>
#include <cstdio>
#include <ctime>
#include <list>
#include <vector>

#include "esphome/components/spi_bridge/bus.h"
#include "esphome/core/wake.h"

namespace esphome::spi_bridge {

/// A bus that appends each transfer to a file, and stays busy for as long as the bits would take on a wire.
///
/// A record is u64 CLOCK_MONOTONIC ns, u32 Hz, u32 SPI mode, u32 length (all little-endian), then the bytes.
class CaptureBus final : public Bus {
 public:
  explicit CaptureBus(const char *path) : path_(path) {}

  bool begin(size_t) override {
    this->file_ = ::open(this->path_, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (this->file_ < 0) {
      perror(this->path_);
      return false;
    }
    this->timer_ = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
    return wake_register_fd(this->timer_);
  }

  uint8_t *allocate(size_t size) override { return this->buffers_.emplace_back(size).data(); }

  bool start(Bytes bytes, uint32_t clock_hz) override {
    timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    RecordHeader header{now.tv_sec * NS_PER_SECOND + now.tv_nsec, clock_hz, 0, static_cast<uint32_t>(bytes.size())};
    // One write, so that a reader never finds a header without its bytes.
    const iovec record[] = {{&header, sizeof(header)}, {const_cast<uint8_t *>(bytes.data()), bytes.size()}};
    if (::writev(this->file_, record, 2) != static_cast<ssize_t>(sizeof(header) + bytes.size()))
      return false;

    const int64_t wire_ns = 8 * NS_PER_SECOND * header.length / clock_hz;
    const itimerspec wire_time{.it_interval = {}, .it_value = {wire_ns / NS_PER_SECOND, wire_ns % NS_PER_SECOND}};
    return timerfd_settime(this->timer_, 0, &wire_time, nullptr) == 0;
  }

  Progress poll() override {
    uint64_t expirations;
    if (::read(this->timer_, &expirations, sizeof(expirations)) > 0)
      return Progress::DONE;
    return errno == EAGAIN ? Progress::BUSY : Progress::FAILED;
  }

 private:
  static constexpr int64_t NS_PER_SECOND = 1'000'000'000;

  static_assert(std::endian::native == std::endian::little);
  struct [[gnu::packed]] RecordHeader {
    int64_t ns;
    uint32_t hz, mode, length;
  };

  const char *path_;
  int file_{-1};
  int timer_{-1};
  std::list<std::vector<uint8_t>> buffers_;
};

}  // namespace esphome::spi_bridge
