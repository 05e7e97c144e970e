#pragma once

// The messages of docs/bridge-protocol.md.

#include <array>
#include <optional>
#include <string>

#include "bytes.h"
#include "pulses.h"

namespace esphome::spi_bridge {

constexpr const char *FIRMWARE_VERSION = "0.2.0";
constexpr uint8_t NEWEST_PROTOCOL = 2;
constexpr uint8_t OLDEST_PROTOCOL = 1;

enum class MessageType : uint8_t {
  HELLO = 1,
  LOGIN = 2,
  VERDICT = 3,
  FRAME = 4,
  ACKNOWLEDGEMENT = 5,
  PULSES = 6,
  DATAGRAM = 7,
  DATAGRAM_REPLY = 8,
};
enum class Lane : uint8_t { STREAM, DATAGRAMS };
enum class Role : uint8_t { OWNER = 0, PROBE = 1 };
enum class Verdict : uint8_t { ACCEPTED = 0, WRONG_KEY = 1, VERSION_NOT_SPOKEN = 2 };
enum class FrameStatus : uint8_t { SENT = 0, TOO_LARGE = 1, TIMING_NOT_POSSIBLE = 2, BUS_FAILED = 3 };

constexpr size_t LOGIN_SIZE = 35;
constexpr size_t FRAME_HEADER_SIZE = 11;
constexpr size_t PULSES_HEADER_SIZE = 18;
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
  std::optional<Verdict> verdict;  // none if the key could not be checked
  Role role;
  uint8_t version;
};

struct FrameHeader {
  uint16_t sequence;
  uint32_t clock_hz;
  uint32_t gap_us;
  std::optional<Pulses> pulses{};  // none if the message holds the wire's own bytes

  size_t size() const { return this->pulses ? PULSES_HEADER_SIZE : FRAME_HEADER_SIZE; }
};

struct Acknowledgement {
  uint16_t sequence;
  FrameStatus status;
  uint32_t clock_hz;
  Lane lane{Lane::STREAM};  // the way that the frame came, and this goes back
};

Message encode_hello(const Settings &settings, const Nonce &nonce);
Message encode_verdict(Verdict verdict);
Message encode_acknowledgement(const Acknowledgement &acknowledgement);

/// Both return nothing for a message of another type or shape.
std::optional<Login> judge_login(Bytes message, Bytes hello, std::string_view key);
std::optional<FrameHeader> decode_frame_header(Bytes message, uint8_t version);

}  // namespace esphome::spi_bridge
