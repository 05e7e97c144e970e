#include "websocket.h"

#include <algorithm>
#include <bit>

namespace esphome::spi_bridge::websocket {

namespace {

// The first byte of a frame.
constexpr uint8_t FINAL_BIT = 0x80;
constexpr uint8_t RESERVED_BITS = 0x70;
constexpr uint8_t OPCODE_BITS = 0x0F;
// The second.
constexpr uint8_t MASKED_BIT = 0x80;
constexpr uint8_t LENGTH_BITS = 0x7F;
constexpr uint8_t LENGTH_IN_16_BITS = 126;
constexpr uint8_t LENGTH_IN_64_BITS = 127;

Event violation(CloseCode code = CloseCode::PROTOCOL_ERROR) { return {.kind = Event::VIOLATION, .code = code}; }

bool is_control(Opcode opcode) { return opcode == Opcode::CLOSE || opcode == Opcode::PING || opcode == Opcode::PONG; }

bool may_be_sent(uint16_t close_code) {
  return (close_code >= 1000 && close_code <= 1003) || (close_code >= 1007 && close_code <= 1014) ||
         (close_code >= 3000 && close_code <= 4999);
}

bool is_utf8(Bytes text) {
  constexpr uint32_t LEAST_OF_LENGTH[] = {0, 0, 0x80, 0x800, 0x10000};
  while (!text.empty()) {
    const uint8_t lead = take(text, 1)[0];
    const size_t length = std::countl_one(lead);
    if (length == 0)
      continue;
    if (length == 1 || length > 4 || length - 1 > text.size())
      return false;
    uint32_t character = lead & (0x7F >> length);
    for (uint8_t byte : take(text, length - 1)) {
      if (std::countl_one(byte) != 1)
        return false;
      character = character << 6 | (byte & 0x3F);
    }
    const bool is_surrogate = character >= 0xD800 && character <= 0xDFFF;
    if (character < LEAST_OF_LENGTH[length] || character > 0x10FFFF || is_surrogate)
      return false;
  }
  return true;
}

Event read_close(Bytes payload) {
  if (payload.empty())
    return {.kind = Event::CLOSE};
  const uint16_t code = payload.size() >= 2 ? take_big_endian<uint16_t>(payload) : 0;
  if (!may_be_sent(code))
    return violation();
  if (!is_utf8(payload))
    return violation(CloseCode::INVALID_TEXT);
  return {.kind = Event::CLOSE, .code = CloseCode{code}};
}

}  // namespace

ByteBuffer<2 + MAX_SHORT_PAYLOAD> encode(Opcode opcode, Bytes payload) {
  ByteBuffer<2 + MAX_SHORT_PAYLOAD> frame;
  frame.append_big_endian<uint8_t>(FINAL_BIT | static_cast<uint8_t>(opcode));
  return frame.append_big_endian(static_cast<uint8_t>(payload.size())).append(payload);
}

Event Reader::read(std::span<uint8_t> &input) {
  if (this->payload_left_ > 0)
    return this->read_payload_(take(input, std::min<uint64_t>(this->payload_left_, input.size())));

  while (!input.empty()) {
    this->header_.append(take(input, 1));
    if (this->header_.size() == 2 && !(this->header_.bytes()[1] & MASKED_BIT))
      return violation();
    if (this->header_.size() == this->header_size_()) {
      const Event event = this->begin_frame_();
      this->header_.clear();
      return event;
    }
  }
  return {};
}

size_t Reader::header_size_() const {
  const uint8_t length = this->header_.size() < 2 ? 0 : this->header_.bytes()[1] & LENGTH_BITS;
  const size_t long_length_size = length == LENGTH_IN_64_BITS ? 8 : length == LENGTH_IN_16_BITS ? 2 : 0;
  return 2 + long_length_size + sizeof(this->mask_);
}

Event Reader::begin_frame_() {
  Bytes header = this->header_.bytes();
  const auto flags = take_big_endian<uint8_t>(header);
  uint64_t length = take_big_endian<uint8_t>(header) & LENGTH_BITS;
  uint64_t least_length = 0;  // A length must be written in its shortest form.
  if (length == LENGTH_IN_16_BITS) {
    length = take_big_endian<uint16_t>(header);
    least_length = MAX_SHORT_PAYLOAD + 1;
  } else if (length == LENGTH_IN_64_BITS) {
    length = take_big_endian<uint64_t>(header);
    least_length = UINT16_MAX + 1;
  }
  if ((flags & RESERVED_BITS) || length < least_length || length > INT64_MAX)
    return violation();

  this->opcode_ = static_cast<Opcode>(flags & OPCODE_BITS);
  this->is_final_ = flags & FINAL_BIT;
  this->mask_ = take_big_endian<uint32_t>(header);
  this->payload_left_ = length;

  if (is_control(this->opcode_)) {
    if (!this->is_final_ || length > MAX_SHORT_PAYLOAD)
      return violation();
    this->control_payload_.clear();
  } else if (this->opcode_ == (this->in_message_ ? Opcode::CONTINUATION : Opcode::BINARY)) {
    this->in_message_ = true;
  } else {
    return this->opcode_ == Opcode::TEXT && !this->in_message_ ? violation(CloseCode::UNSUPPORTED_DATA) : violation();
  }
  return length == 0 ? this->read_payload_({}) : Event{};
}

Event Reader::read_payload_(std::span<uint8_t> piece) {
  uint32_t mask = this->mask_;
  for (uint8_t &byte : piece) {
    mask = std::rotl(mask, 8);
    byte ^= static_cast<uint8_t>(mask);
  }
  this->mask_ = mask;
  this->payload_left_ -= piece.size();

  if (is_control(this->opcode_)) {
    this->control_payload_.append(piece);
    return this->payload_left_ == 0 ? this->end_control_frame_() : Event{};
  }
  this->in_message_ = this->payload_left_ > 0 || !this->is_final_;
  return {.kind = this->in_message_ ? Event::DATA : Event::LAST_DATA, .payload = piece};
}

Event Reader::end_control_frame_() const {
  if (this->opcode_ == Opcode::CLOSE)
    return read_close(this->control_payload_.bytes());
  if (this->opcode_ == Opcode::PING)
    return {.kind = Event::PING, .payload = this->control_payload_.bytes()};
  return {};
}

}  // namespace esphome::spi_bridge::websocket
