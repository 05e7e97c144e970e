#include "intake.h"

#include <algorithm>

namespace esphome::spi_bridge {

uint64_t Intake::Partial::wire_size() const {
  const uint64_t count = this->size - this->header->size();
  return this->header->pulses ? this->header->pulses->wire_size(count) : count;
}

void Intake::add(Lane lane, Bytes piece) {
  Partial &message = this->messages_[static_cast<size_t>(lane)];
  message.start.append(piece);
  message.size += piece.size();
  if (!message.header && (message.header = decode_frame_header(message.start.bytes(), this->version_)))
    this->claim_buffer_(message);
  if (!message.has_buffer)
    return;

  const std::span<uint8_t> buffer = this->transmitter_.next_buffer();
  if (message.wire_size() > buffer.size())
    return;
  const auto count = static_cast<size_t>(message.size - message.header->size());
  const Bytes added = piece.last(std::min(piece.size(), count));
  if (message.header->pulses) {
    message.header->pulses->draw(added, count - added.size(), buffer);
  } else {
    std::ranges::copy(added, buffer.subspan(count - added.size()).begin());
  }
}

bool Intake::finish(Lane lane) {
  const Partial message = this->messages_[static_cast<size_t>(lane)];
  this->abandon(lane);
  if (message.has_buffer) {
    const std::span<uint8_t> buffer = this->transmitter_.next_buffer();
    if (message.header->pulses && message.wire_size() <= buffer.size())
      message.header->pulses->draw_ends(buffer.first(static_cast<size_t>(message.wire_size())));
    this->transmitter_.submit(*message.header, message.wire_size(), lane);
  }
  return message.header.has_value();
}

void Intake::claim_buffer_(Partial &message) {
  const uint16_t sequence = message.header->sequence;
  if (this->version_ >= 2 && this->newest_ && static_cast<int16_t>(sequence - *this->newest_) <= 0)
    return;
  this->newest_ = sequence;
  for (Partial &each : this->messages_)
    each.has_buffer = &each == &message;
}

}  // namespace esphome::spi_bridge
