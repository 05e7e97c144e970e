#include "spi_bridge.h"

#include <algorithm>
#include <cerrno>
#include <cinttypes>
#include <cstring>

#include "esphome/core/hal.h"
#include "esphome/core/log.h"

namespace esphome::spi_bridge {

static const char *const TAG = "spi_bridge";

static constexpr int LISTEN_BACKLOG = 16;

void SpiBridge::setup() {
  if (this->bus_ == nullptr || !this->transmitter_.begin(this->bus_, this->settings_.max_frame_size)) {
    this->mark_failed(LOG_STR("The SPI port is taken, or there is too little memory for max_frame_size"));
  } else if (!this->listen_()) {
    ESP_LOGE(TAG, "Could not listen on port %u: %s", this->port_, strerror(errno));
    this->mark_failed();
  }
}

void SpiBridge::loop() {
  const uint32_t now_ms = millis();
  // Before reading too, so that a frame that was held back finds its buffer free.
  this->transmitter_.run(micros);
  bool is_busy = this->accept_(now_ms);
  for (auto &connection : this->connections_)
    is_busy |= connection->read(now_ms);
  Session *owner = this->owner_();
  is_busy |= this->datagrams_.read(owner);
  this->transmitter_.run(micros);
  if (owner != nullptr)
    this->datagrams_.write(*owner);
  for (auto &connection : this->connections_)
    connection->write();
  std::erase_if(this->connections_, [](const auto &connection) { return !connection->is_open(); });

  // Input that is left over wakes nobody, and neither does the end of a gap.
  if (is_busy || this->transmitter_.is_in_gap()) {
    this->fast_loop_.start();
  } else {
    this->fast_loop_.stop();
  }
}

void SpiBridge::dump_config() {
  ESP_LOGCONFIG(TAG,
                "SPI bridge %s:\n"
                "  Port: %u\n"
                "  Largest frame: %" PRIu32 " bytes",
                FIRMWARE_VERSION, this->port_, this->settings_.max_frame_size);
}

void SpiBridge::on_shutdown() {
  for (auto &connection : this->connections_)
    connection->say_goodbye();
  this->connections_.clear();
}

bool SpiBridge::listen_() {
  sockaddr_storage storage{};
  auto *address = reinterpret_cast<sockaddr *>(&storage);
  const socklen_t size = this->address_ == nullptr
                             ? socket::set_sockaddr_any(address, sizeof(storage), this->port_)
                             : socket::set_sockaddr(address, sizeof(storage), this->address_, this->port_);
  if (size == 0)
    return false;
  if (!this->datagrams_.begin(address, size)) {
    ESP_LOGW(TAG, "UDP port %u is taken, so all frames will come by TCP", this->port_);
  }
  const int enable = 1;
  this->listener_ = socket::socket_listen_loop_monitored(storage.ss_family, SOCK_STREAM, 0);
  return this->listener_ != nullptr &&
         this->listener_->setsockopt(SOL_SOCKET, SO_REUSEADDR, &enable, sizeof(enable)) == 0 &&
         this->listener_->setblocking(false) == 0 && this->listener_->bind(address, size) == 0 &&
         this->listener_->listen(LISTEN_BACKLOG) == 0;
}

/// Takes one newcomer a loop, so that a flood of them leaves the others their turn.
bool SpiBridge::accept_(uint32_t now_ms) {
  auto socket = this->listener_->accept_loop_monitored(nullptr, nullptr);
  Nonce nonce;
  if (socket == nullptr || !random_bytes(nonce.data(), nonce.size()))
    return false;
  this->connections_.push_back(
      std::make_unique<Connection>(std::move(socket), this->settings_, this->transmitter_, nonce, now_ms));
  if (this->connections_.size() > SPI_BRIDGE_MAX_CONNECTIONS)
    this->evict_stranger_();
  return true;
}

/// Drops the oldest stranger of the address that has the most, so that a peer that hoards sockets loses its own.
void SpiBridge::evict_stranger_() {
  const auto strangers_alike = [this](const auto &candidate) {
    return std::ranges::count_if(this->connections_, [&](const auto &other) {
      return !candidate->is_owner() && !other->is_owner() && other->address() == candidate->address();
    });
  };
  this->connections_.erase(std::ranges::max_element(this->connections_, {}, strangers_alike));
}

Session *SpiBridge::owner_() const {
  const auto owner = std::ranges::find_if(this->connections_, &Connection::is_owner);
  return owner == this->connections_.end() ? nullptr : &(*owner)->session();
}

}  // namespace esphome::spi_bridge
