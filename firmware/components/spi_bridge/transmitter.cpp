#include "transmitter.h"

#include "clock.h"

namespace esphome::spi_bridge {

bool Transmitter::begin(Bus *bus, size_t max_frame_size) {
  this->bus_ = bus;
  if (!bus->begin(max_frame_size))
    return false;
  for (Frame &frame : this->frames_) {
    uint8_t *memory = bus->allocate(max_frame_size);
    if (memory == nullptr)
      return false;
    frame.buffer = {memory, max_frame_size};
  }
  return true;
}

void Transmitter::claim(Owner *owner, Order order) {
  if (Owner *replaced = this->owner_) {
    this->release(replaced);
    replaced->on_replaced();
  }
  this->owner_ = owner;
  this->order_ = order;
  this->count_ = this->is_sending_ ? 1 : 0;
}

void Transmitter::release(Owner *owner) {
  if (owner != this->owner_)
    return;
  this->owner_ = nullptr;
  for (Frame &frame : this->frames_)
    frame.sender = nullptr;
}

std::span<uint8_t> Transmitter::next_buffer() {
  if (this->count_ == this->frames_.size())
    this->count_--;
  return this->at_(this->count_).buffer;
}

void Transmitter::submit(const FrameHeader &header, uint64_t size, Lane lane) {
  if (this->order_ == Order::NEWEST && this->is_in_gap())
    this->drop_first_();
  Frame &frame = this->at_(this->count_++);
  frame.sender = this->owner_;
  frame.gap_us = header.gap_us;
  frame.size = 0;
  const auto clock_hz = possible_clock_hz(header.clock_hz);
  if (size > frame.buffer.size()) {
    frame.acknowledgement = {header.sequence, FrameStatus::TOO_LARGE, 0, lane};
  } else if (!clock_hz || header.gap_us > MAX_GAP_US) {
    frame.acknowledgement = {header.sequence, FrameStatus::TIMING_NOT_POSSIBLE, 0, lane};
  } else {
    frame.acknowledgement = {header.sequence, FrameStatus::SENT, *clock_hz, lane};
    frame.size = static_cast<size_t>(size);
  }
}

void Transmitter::run(uint32_t (*read_clock_us)()) {
  while (this->count_ > 0) {
    const Frame &frame = this->at_(0);
    if (this->is_sending_) {
      const Bus::Progress progress = this->bus_->poll();
      if (progress == Bus::Progress::BUSY)
        return;
      this->is_sending_ = false;
      this->idle_since_us_ = read_clock_us();
      this->finish_first_(progress == Bus::Progress::FAILED);
    } else if (frame.size == 0) {
      this->finish_first_(false);
    } else if (read_clock_us() - this->idle_since_us_ < frame.gap_us) {
      return;
    } else if (this->bus_->start(frame.buffer.first(frame.size), frame.acknowledgement.clock_hz)) {
      this->is_sending_ = true;
    } else {
      this->finish_first_(true);
    }
  }
}

void Transmitter::drop_first_() {
  this->first_ = (this->first_ + 1) % this->frames_.size();
  this->count_--;
}

void Transmitter::finish_first_(bool bus_failed) {
  Frame &frame = this->at_(0);
  this->drop_first_();
  if (bus_failed)
    frame.acknowledgement = {frame.acknowledgement.sequence, FrameStatus::BUS_FAILED, 0, frame.acknowledgement.lane};
  if (frame.sender != nullptr)
    frame.sender->on_frame_done(frame.acknowledgement);
}

}  // namespace esphome::spi_bridge
