#include "protocol.h"

#include "clock.h"
#include "esphome/components/hmac_sha256/hmac_sha256.h"

namespace esphome::spi_bridge {

namespace {

constexpr size_t PROOF_SIZE = 32;

Message begin_message(MessageType type) { return Message().append_big_endian(type); }

bool proves_key(Bytes login, Bytes hello, std::string_view key) {
  uint8_t expected[PROOF_SIZE];
  hmac_sha256::HmacSHA256 hmac;
  hmac.init(key.data(), key.size());
  hmac.add(hello.data(), hello.size());
  hmac.add(login.data(), LOGIN_SIZE - PROOF_SIZE);
  hmac.calculate();
  hmac.get_bytes(expected);

  // ESPHome's own comparison stops at the first wrong byte, which a peer could time.
  const Bytes proof = login.last(PROOF_SIZE);
  volatile uint8_t difference = 0;
  for (size_t i = 0; i < PROOF_SIZE; i++)
    difference = difference | (proof[i] ^ expected[i]);
  return difference == 0;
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
    return Login{Verdict::VERSION_NOT_SPOKEN, Role::PROBE};
  if (message.size() != LOGIN_SIZE)
    return std::nullopt;
  const Role role{message[2]};
  if (role != Role::OWNER && role != Role::PROBE)
    return std::nullopt;
  return Login{proves_key(message, hello, key) ? Verdict::ACCEPTED : Verdict::WRONG_KEY, role};
}

std::optional<FrameHeader> decode_frame_header(Bytes message) {
  if (message.size() < FRAME_HEADER_SIZE || MessageType{take_big_endian<uint8_t>(message)} != MessageType::FRAME)
    return std::nullopt;
  return FrameHeader{
      .sequence = take_big_endian<uint16_t>(message),
      .clock_hz = take_big_endian<uint32_t>(message),
      .gap_us = take_big_endian<uint32_t>(message),
  };
}

}  // namespace esphome::spi_bridge
