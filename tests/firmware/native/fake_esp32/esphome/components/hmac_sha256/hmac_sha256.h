#pragma once

#include <cstdint>
#include <cstring>

namespace esphome::hmac_sha256 {

/// As on an ESP32 that is out of memory: every call fails in silence, and the digest stays zeros.
struct HmacSHA256 {
  void init(const uint8_t *, size_t) {}
  void add(const uint8_t *, size_t) {}
  void calculate() {}
  void get_bytes(uint8_t *output) { memset(output, 0, 32); }
};

}  // namespace esphome::hmac_sha256
