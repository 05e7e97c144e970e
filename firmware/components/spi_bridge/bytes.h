#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace esphome::spi_bridge {

using Bytes = std::span<const uint8_t>;

inline Bytes bytes_of(std::string_view text) { return {reinterpret_cast<const uint8_t *>(text.data()), text.size()}; }

/// Splits the first `count` bytes off `bytes`, and returns them.
template<typename Byte> std::span<Byte> take(std::span<Byte> &bytes, size_t count) {
  const auto front = bytes.first(count);
  bytes = bytes.subspan(count);
  return front;
}

template<typename Number> Number take_big_endian(Bytes &bytes) {
  Number number = 0;
  for (uint8_t byte : take(bytes, sizeof(Number)))
    number = static_cast<Number>(number << 8 | byte);
  return number;
}

/// A queue of bytes that never allocates.
template<size_t Capacity> class ByteBuffer {
 public:
  Bytes bytes() const { return {this->bytes_, this->size_}; }
  size_t size() const { return this->size_; }
  size_t room() const { return Capacity - this->size_; }

  /// Bytes for which there is no room are dropped.
  ByteBuffer &append(Bytes more) {
    for (size_t i = 0; i < more.size() && this->room() > 0; i++)
      this->bytes_[this->size_++] = more[i];
    return *this;
  }

  template<typename Number> ByteBuffer &append_big_endian(Number number) {
    for (size_t place = sizeof(Number); place-- > 0;) {
      const auto byte = static_cast<uint8_t>(static_cast<uint64_t>(number) >> 8 * place);
      this->append({&byte, 1});
    }
    return *this;
  }

  void drop(size_t count) {
    this->size_ -= count;
    for (size_t i = 0; i < this->size_; i++)
      this->bytes_[i] = this->bytes_[i + count];
  }

  void clear() { this->size_ = 0; }

 private:
  uint8_t bytes_[Capacity]{};
  size_t size_{0};
};

}  // namespace esphome::spi_bridge
