#pragma once

#include "bytes.h"

namespace esphome::spi_bridge::websocket {

enum class Opcode : uint8_t { CONTINUATION = 0, TEXT = 1, BINARY = 2, CLOSE = 8, PING = 9, PONG = 10 };

enum class CloseCode : uint16_t {
  NORMAL = 1000,
  GOING_AWAY = 1001,
  PROTOCOL_ERROR = 1002,
  UNSUPPORTED_DATA = 1003,
  INVALID_TEXT = 1007,
  POLICY_VIOLATION = 1008,
  TOO_BIG = 1009,
  INTERNAL_ERROR = 1011,
  REPLACED = 4001,
};

/// The most that a control frame holds, and the most that the bridge ever sends in one frame.
constexpr size_t MAX_SHORT_PAYLOAD = 125;

/// An unmasked, unfragmented frame, as a server sends it.
ByteBuffer<2 + MAX_SHORT_PAYLOAD> encode(Opcode opcode, Bytes payload);

struct Event {
  enum Kind { NOTHING, DATA, LAST_DATA, PING, CLOSE, VIOLATION };
  Kind kind{NOTHING};
  Bytes payload{};                    // DATA, LAST_DATA, PING: valid until the next read
  CloseCode code{CloseCode::NORMAL};  // CLOSE, VIOLATION: the code to answer with
};

/// Decodes a client's frames (RFC 6455, section 5). Binary messages stream through in pieces, and are never held.
class Reader {
 public:
  /// Takes one header or one piece of payload from `input`, which it unmasks in place. A VIOLATION ends its use.
  Event read(std::span<uint8_t> &input);
  /// Whether a binary message has begun and not yet ended.
  bool is_in_message() const { return this->in_message_; }

 private:
  size_t header_size_() const;
  Event begin_frame_();
  Event read_payload_(std::span<uint8_t> piece);
  Event end_control_frame_() const;

  ByteBuffer<14> header_;
  ByteBuffer<MAX_SHORT_PAYLOAD> control_payload_;
  Opcode opcode_{};
  bool is_final_{false};
  bool in_message_{false};
  uint32_t mask_{0};  // rotates, so that its top byte masks the next one
  uint64_t payload_left_{0};
};

}  // namespace esphome::spi_bridge::websocket
