#pragma once

#include <string>
#include <string_view>

#include "bytes.h"

namespace esphome::spi_bridge {

/// Reads the HTTP request that opens a WebSocket (RFC 6455, section 4.2), holding one line at a time.
class UpgradeRequest {
 public:
  enum class Outcome { INCOMPLETE, ACCEPTED, MALFORMED, FROM_BROWSER, UNKNOWN_PATH, NOT_WEBSOCKET, TOO_LONG };

  /// Takes bytes from `input` until the outcome is known.
  Outcome read(std::span<uint8_t> &input);
  /// The HTTP response, once the outcome is known.
  std::string response() const;

 private:
  static constexpr size_t MAX_REQUEST_SIZE = 4096;
  static constexpr size_t KEY_SIZE = 24;

  Outcome read_line_();
  Outcome read_request_line_(std::string_view line);
  Outcome read_header_(std::string_view line);
  Outcome judge_() const;

  Outcome outcome_{Outcome::INCOMPLETE};
  size_t request_size_{0};
  ByteBuffer<128> line_;  // The headers that matter are short; longer lines lose their end.
  ByteBuffer<KEY_SIZE> key_;
  bool has_request_line_{false};
  bool has_host_{false};
  bool asks_for_upgrade_{false};
  bool asks_for_websocket_{false};
  bool asks_for_version_13_{false};
};

}  // namespace esphome::spi_bridge
