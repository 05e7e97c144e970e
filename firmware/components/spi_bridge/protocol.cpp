#include "protocol.h"

#include "clock.h"
#include "signature.h"

namespace esphome::spi_bridge {

namespace {

constexpr size_t PROOF_SIZE = 32;

Message begin_message(MessageType type) { return Message().append_big_endian(type); }

std::optional<Verdict> judge_proof(Bytes login, Bytes hello, std::string_view key) {
  const auto expected = sign(bytes_of(key), {hello, login.first(LOGIN_SIZE - PROOF_SIZE)});
  if (!expected)
    return std::nullopt;
  return starts_with(*expected, login.last(PROOF_SIZE)) ? Verdict::ACCEPTED : Verdict::WRONG_KEY;
}

}  // namespace

Message encode_hello(const Settings &settings, const Nonce &nonce) {
  return begin_message(MessageType::HELLO)
      .append(bytes_of("SPIB"))
      .append_big_endian(NEWEST_PROTOCOL)
      .append_big_endian(OLDEST_PROTOCOL)
      .append(settings.mac)
      .append_big_endian(settings.max_frame_size)
      .append_big_endian(SOURCE_CLOCK_HZ)
      .append(nonce)
      .append(bytes_of(FIRMWARE_VERSION));
}

Message encode_verdict(Verdict verdict) { return begin_message(MessageType::VERDICT).append_big_endian(verdict); }

Message encode_acknowledgement(const Acknowledgement &acknowledgement) {
  return begin_message(MessageType::ACKNOWLEDGEMENT)
      .append_big_endian(acknowledgement.sequence)
      .append_big_endian(acknowledgement.status)
      .append_big_endian(acknowledgement.clock_hz);
}

std::optional<Login> judge_login(Bytes message, Bytes hello, std::string_view key) {
  if (message.size() < 2 || MessageType{message[0]} != MessageType::LOGIN)
    return std::nullopt;
  // Before the shape, which another version may change.
  if (message[1] < OLDEST_PROTOCOL || message[1] > NEWEST_PROTOCOL)
    return Login{Verdict::VERSION_NOT_SPOKEN, Role::PROBE, message[1]};
  if (message.size() != LOGIN_SIZE)
    return std::nullopt;
  const Role role{message[2]};
  if (role != Role::OWNER && role != Role::PROBE)
    return std::nullopt;
  return Login{judge_proof(message, hello, key), role, message[1]};
}

std::optional<FrameHeader> decode_frame_header(Bytes message, uint8_t version) {
  if (message.size() < FRAME_HEADER_SIZE)
    return std::nullopt;
  const MessageType type{take_big_endian<uint8_t>(message)};
  FrameHeader header{
      .sequence = take_big_endian<uint16_t>(message),
      .clock_hz = take_big_endian<uint32_t>(message),
      .gap_us = take_big_endian<uint32_t>(message),
  };
  if (type == MessageType::FRAME)
    return header;
  if (type != MessageType::PULSES || version < 2 || message.size() < PULSES_HEADER_SIZE - FRAME_HEADER_SIZE)
    return std::nullopt;
  header.pulses = Pulses{
      .width = take_big_endian<uint8_t>(message),
      .zero = take_big_endian<uint8_t>(message),
      .one = take_big_endian<uint8_t>(message),
      .lead = take_big_endian<uint16_t>(message),
      .tail = take_big_endian<uint16_t>(message),
  };
  return header.pulses->is_valid() ? std::optional(header) : std::nullopt;
}

}  // namespace esphome::spi_bridge
