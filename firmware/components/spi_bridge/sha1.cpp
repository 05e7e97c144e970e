#include "sha1.h"

#include <bit>

namespace esphome::spi_bridge {

namespace {

constexpr size_t BLOCK_SIZE = 64;
using State = std::array<uint32_t, 5>;

/// FIPS 180-4, section 6.1.2.
void hash_block(State &state, Bytes block) {
  uint32_t words[80];
  for (size_t t = 0; t < 16; t++)
    words[t] = take_big_endian<uint32_t>(block);
  for (size_t t = 16; t < 80; t++)
    words[t] = std::rotl(words[t - 3] ^ words[t - 8] ^ words[t - 14] ^ words[t - 16], 1);

  State working = state;
  for (size_t t = 0; t < 80; t++) {
    const auto [a, b, c, d, e] = working;
    const uint32_t mixed = t < 20   ? ((b & c) ^ (~b & d)) + 0x5A827999
                           : t < 40 ? (b ^ c ^ d) + 0x6ED9EBA1
                           : t < 60 ? ((b & c) ^ (b & d) ^ (c & d)) + 0x8F1BBCDC
                                    : (b ^ c ^ d) + 0xCA62C1D6;
    working = {std::rotl(a, 5) + mixed + e + words[t], a, std::rotl(b, 30), c, d};
  }
  for (size_t i = 0; i < state.size(); i++)
    state[i] += working[i];
}

}  // namespace

std::array<uint8_t, 20> sha1(Bytes message) {
  State state = {0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476, 0xC3D2E1F0};
  const uint64_t bit_count = uint64_t{8} * message.size();
  while (message.size() >= BLOCK_SIZE)
    hash_block(state, take(message, BLOCK_SIZE));

  ByteBuffer<2 * BLOCK_SIZE> tail;
  tail.append(message).append_big_endian<uint8_t>(0x80);
  while ((tail.size() + sizeof(bit_count)) % BLOCK_SIZE != 0)
    tail.append_big_endian<uint8_t>(0);
  tail.append_big_endian(bit_count);
  for (Bytes rest = tail.bytes(); !rest.empty();)
    hash_block(state, take(rest, BLOCK_SIZE));

  std::array<uint8_t, 20> digest;
  for (size_t i = 0; i < digest.size(); i++)
    digest[i] = static_cast<uint8_t>(state[i / 4] >> (24 - i % 4 * 8));
  return digest;
}

}  // namespace esphome::spi_bridge
