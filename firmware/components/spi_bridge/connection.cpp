#include "connection.h"

#include <cerrno>
#include <utility>

#include "esphome/core/log.h"

namespace esphome::spi_bridge {

static const char *const TAG = "spi_bridge";

static constexpr int MAX_READS_PER_LOOP = 8;

static bool would_block() { return errno == EWOULDBLOCK || errno == EAGAIN || errno == EINTR; }

Connection::Connection(std::unique_ptr<socket::Socket> socket, const Settings &settings, Transmitter &transmitter,
                       const Nonce &nonce, uint32_t now_ms)
    : socket_(std::move(socket)), session_(settings, transmitter, nonce, now_ms) {
  const int enable = 1;
  this->socket_->getpeername_to(this->address_);
  this->is_open_ = this->socket_->setblocking(false) == 0 &&
                   this->socket_->setsockopt(IPPROTO_TCP, TCP_NODELAY, &enable, sizeof(enable)) == 0;
}

Connection::~Connection() {
  [[maybe_unused]] const char *reason = this->session_.reason() ? this->session_.reason() : "connection lost";
  if (this->has_been_owner_) {
    ESP_LOGI(TAG, "%s no longer drives the strip: %s", this->address_, reason);
  } else {
    ESP_LOGD(TAG, "%s is gone: %s", this->address_, reason);
  }
}

bool Connection::read(uint32_t now_ms) {
  if (this->session_.has_expired(now_ms))
    this->is_open_ = false;

  for (int reads = 0; this->is_open_ && reads < MAX_READS_PER_LOOP; reads++) {
    if (this->unread_.empty()) {
      const ssize_t count = this->socket_->read(this->input_, sizeof(this->input_));
      if (count <= 0) {
        this->is_open_ = count < 0 && would_block();
        return false;
      }
      this->unread_ = {this->input_, static_cast<size_t>(count)};
    }

    const size_t offered = this->unread_.size();
    this->session_.receive(this->unread_);
    if (this->is_owner() && !std::exchange(this->has_been_owner_, true)) {
      ESP_LOGI(TAG, "%s drives the strip", this->address_);
    }
    if (!this->unread_.empty())
      return reads > 0 || this->unread_.size() < offered;
  }
  return this->is_open_;
}

void Connection::write() {
  if (const Bytes output = this->session_.output(); !output.empty()) {
    const ssize_t count = this->socket_->write(output.data(), output.size());
    if (count >= 0) {
      this->session_.mark_sent(count);
    } else if (!would_block()) {
      this->is_open_ = false;
    }
  }
  // Closing with unread input would reset the connection, and could cost the peer our last words.
  const bool has_said_all = this->session_.phase() == Session::Phase::ENDED && this->session_.output().empty();
  if (has_said_all && !std::exchange(this->is_shut_down_, true))
    this->socket_->shutdown(SHUT_WR);
}

void Connection::say_goodbye() {
  this->session_.close(websocket::CloseCode::GOING_AWAY, "shutting down");
  this->write();
}

}  // namespace esphome::spi_bridge
