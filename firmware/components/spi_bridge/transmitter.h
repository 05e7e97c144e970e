#pragma once

#include "bus.h"
#include "protocol.h"

namespace esphome::spi_bridge {

/// The one client whose frames reach the strip.
class Owner {
 public:
  virtual void on_frame_done(const Acknowledgement &acknowledgement) = 0;
  virtual void on_replaced() = 0;

 protected:
  ~Owner() = default;
};

/// Puts frames on the bus in order. The next one arrives in a second buffer while the first is on the wire.
class Transmitter {
 public:
  /// Whether a new frame waits for the one before it, or takes its place unless that has started.
  enum class Order { EVERY, NEWEST };

  bool begin(Bus *bus, size_t max_frame_size);

  /// Replaces the owner, and drops the frames that have not started.
  void claim(Owner *owner, Order order);
  /// The frames that `owner` has completed still go out: its last one may be the one that turns the strip off.
  void release(Owner *owner);

  bool has_room() const { return this->order_ == Order::NEWEST || this->count_ < this->frames_.size(); }
  /// Where the next frame's bytes go. This needs room, and may drop the waiting frame to make it.
  std::span<uint8_t> next_buffer();
  /// Queues the frame in `next_buffer`. One that cannot be sent also queues, so that acknowledgements keep their order.
  void submit(const FrameHeader &header, uint64_t size, Lane lane = Lane::STREAM);

  /// Ends and starts transfers. `read_clock_us` is asked after a transfer has ended, so that no gap falls short.
  void run(uint32_t (*read_clock_us)());
  /// Whether a frame is waiting for nothing but time to pass, for which nothing wakes the main loop.
  bool is_in_gap() const { return this->count_ > 0 && !this->is_sending_; }

 private:
  struct Frame {
    std::span<uint8_t> buffer;
    size_t size;  // 0: nothing to send
    uint32_t gap_us;
    Acknowledgement acknowledgement;
    Owner *sender;
  };

  Frame &at_(size_t place) { return this->frames_[(this->first_ + place) % this->frames_.size()]; }
  void drop_first_();
  void finish_first_(bool bus_failed);

  Bus *bus_{nullptr};
  Owner *owner_{nullptr};
  Order order_{Order::EVERY};
  std::array<Frame, 2> frames_{};
  size_t first_{0};
  size_t count_{0};
  bool is_sending_{false};
  uint32_t idle_since_us_{0};
};

}  // namespace esphome::spi_bridge
