#pragma once

#include <memory>

#include "esphome/components/socket/socket.h"
#include "session.h"

namespace esphome::spi_bridge {

/// Carries the owner's datagrams over a UDP socket, without ever blocking.
class DatagramPort {
 public:
  bool begin(const sockaddr *address, socklen_t size);
  /// Reads a bounded amount, and says whether more may be waiting. Without an owner, all is dropped.
  bool read(Session *owner);
  void write(Session &owner);

 private:
  std::unique_ptr<socket::Socket> socket_;
  uint8_t input_[Datagrams::MAX_SIZE + 1];  // so that one that is too long is seen to be
  sockaddr_storage peer_{};
  socklen_t peer_size_{0};
};

}  // namespace esphome::spi_bridge
