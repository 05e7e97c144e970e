#pragma once

#include "protocol.h"
#include "signature.h"

namespace esphome::spi_bridge {

/// Opens one owner's datagrams, and signs the replies. A datagram is taken once, and never after a later one.
class Datagrams {
 public:
  static constexpr size_t MAX_SIZE = 1426;

  struct Piece {
    Bytes payload;
    bool is_first;
    bool is_last;
    bool is_ping;
    bool follows_loss;
  };

  /// Until this has succeeded, no datagram opens.
  void derive_key(std::string_view key, Bytes hello);
  std::optional<Piece> open(Bytes datagram);
  /// Empty if it could not be signed.
  Message seal(Bytes payload);

 private:
  std::optional<Signature> key_;
  uint64_t received_{0};
  uint64_t sent_{0};
};

}  // namespace esphome::spi_bridge
