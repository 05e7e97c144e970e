#pragma once

#include <memory>

#include "esphome/components/socket/socket.h"
#include "session.h"

namespace esphome::spi_bridge {

/// Carries one session over a socket, without ever blocking.
class Connection {
 public:
  Connection(std::unique_ptr<socket::Socket> socket, const Settings &settings, Transmitter &transmitter,
             const Nonce &nonce, uint32_t now_ms);
  ~Connection();

  /// Reads a bounded amount, and says whether it got anywhere: if so, more may be waiting.
  bool read(uint32_t now_ms);
  void write();
  void say_goodbye();

  Session &session() { return this->session_; }
  bool is_open() const { return this->is_open_; }
  bool is_owner() const { return this->session_.phase() == Session::Phase::OWNER; }
  std::string_view address() const { return this->address_; }

 private:
  std::unique_ptr<socket::Socket> socket_;
  Session session_;
  char address_[socket::SOCKADDR_STR_LEN];
  uint8_t input_[1460];  // one TCP segment
  std::span<uint8_t> unread_;
  bool is_open_{true};
  bool is_shut_down_{false};
  bool has_been_owner_{false};
};

}  // namespace esphome::spi_bridge
