#pragma once

// The messages of docs/bridge-protocol.md.

#include <array>
#include <optional>
#include <string>

#include "bytes.h"

namespace esphome::spi_bridge {

constexpr const char *FIRMWARE_VERSION = "0.1.0";
constexpr uint8_t NEWEST_PROTOCOL = 1;
constexpr uint8_t OLDEST_PROTOCOL = 1;

enum class MessageType : uint8_t { HELLO = 1, LOGIN = 2, VERDICT = 3, FRAME = 4, ACKNOWLEDGEMENT = 5 };
enum class Role : uint8_t { OWNER = 0, PROBE = 1 };
enum class Verdict : uint8_t { ACCEPTED = 0, WRONG_KEY = 1, VERSION_NOT_SPOKEN = 2 };
enum class FrameStatus : uint8_t { SENT = 0, TOO_LARGE = 1, TIMING_NOT_POSSIBLE = 2, BUS_FAILED = 3 };

constexpr size_t LOGIN_SIZE = 35;
constexpr size_t FRAME_HEADER_SIZE = 11;
constexpr size_t MAX_FRAMES_IN_FLIGHT = 2;
constexpr uint32_t MAX_GAP_US = 100'000;

using Mac = std::array<uint8_t, 6>;
using Nonce = std::array<uint8_t, 16>;
using Message = ByteBuffer<64>;

struct Settings {
  std::string key;
  Mac mac{};
  uint32_t max_frame_size{0};
};

struct Login {
  Verdict verdict;
  Role role;
};

struct FrameHeader {
  uint16_t sequence;
  uint32_t clock_hz;
  uint32_t gap_us;
};

struct Acknowledgement {
  uint16_t sequence;
  FrameStatus status;
  uint32_t clock_hz;
};

Message encode_hello(const Settings &settings, const Nonce &nonce);
Message encode_verdict(Verdict verdict);
Message encode_acknowledgement(const Acknowledgement &acknowledgement);

/// Both return nothing for a message of another type or shape.
std::optional<Login> judge_login(Bytes message, Bytes hello, std::string_view key);
std::optional<FrameHeader> decode_frame_header(Bytes message);

}  // namespace esphome::spi_bridge
