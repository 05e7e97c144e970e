#include "datagrams.h"

#include <utility>

namespace esphome::spi_bridge {

namespace {

constexpr size_t HEADER_SIZE = 10;
constexpr size_t TAG_SIZE = 16;
constexpr uint8_t FIRST = 1;
constexpr uint8_t LAST = 2;
constexpr uint8_t PING = 4;

}  // namespace

void Datagrams::derive_key(std::string_view key, Bytes hello) {
  this->key_ = sign(bytes_of(key), {hello, bytes_of("datagrams")});
}

std::optional<Datagrams::Piece> Datagrams::open(Bytes datagram) {
  if (!this->key_ || datagram.size() < HEADER_SIZE + TAG_SIZE || datagram.size() > MAX_SIZE)
    return std::nullopt;
  const Bytes signed_part = datagram.first(datagram.size() - TAG_SIZE);
  Bytes rest = signed_part;
  const MessageType type{take_big_endian<uint8_t>(rest)};
  const auto flags = take_big_endian<uint8_t>(rest);
  const auto count = take_big_endian<uint64_t>(rest);
  if (type != MessageType::DATAGRAM || count <= this->received_)
    return std::nullopt;
  const auto expected = sign(*this->key_, {signed_part});
  if (!expected || !starts_with(*expected, datagram.last(TAG_SIZE)))
    return std::nullopt;
  return Piece{
      .payload = rest,
      .is_first = (flags & FIRST) != 0,
      .is_last = (flags & LAST) != 0,
      .is_ping = (flags & PING) != 0,
      .follows_loss = count != std::exchange(this->received_, count) + 1,
  };
}

Message Datagrams::seal(Bytes payload) {
  Message datagram;
  datagram.append_big_endian(MessageType::DATAGRAM_REPLY).append_big_endian<uint8_t>(FIRST | LAST);
  datagram.append_big_endian(++this->sent_).append(payload);
  const auto tag = this->key_ ? sign(*this->key_, {datagram.bytes()}) : std::nullopt;
  return tag ? datagram.append(Bytes(*tag).first(TAG_SIZE)) : Message();
}

}  // namespace esphome::spi_bridge
