#include "datagram_port.h"

namespace esphome::spi_bridge {

static constexpr int MAX_READS_PER_LOOP = 16;

bool DatagramPort::begin(const sockaddr *address, socklen_t size) {
  this->socket_ = socket::socket_loop_monitored(address->sa_family, SOCK_DGRAM, 0);
  if (this->socket_ != nullptr && (this->socket_->setblocking(false) != 0 || this->socket_->bind(address, size) != 0))
    this->socket_ = nullptr;
  return this->socket_ != nullptr;
}

bool DatagramPort::read(Session *owner) {
  if (this->socket_ == nullptr)
    return false;
  for (int reads = 0; reads < MAX_READS_PER_LOOP; reads++) {
    sockaddr_storage sender{};
    socklen_t size = sizeof(sender);
    const ssize_t count =
        this->socket_->recvfrom(this->input_, sizeof(this->input_), reinterpret_cast<sockaddr *>(&sender), &size);
    if (count < 0)
      return false;
    if (owner != nullptr && owner->receive_datagram({this->input_, static_cast<size_t>(count)})) {
      this->peer_ = sender;
      this->peer_size_ = size;
    }
  }
  return true;
}

void DatagramPort::write(Session &owner) {
  // A reply follows only a datagram that came through the socket. One that is lost is made up for by the next.
  if (const Message reply = owner.take_reply(); reply.size() > 0) {
    this->socket_->sendto(reply.bytes().data(), reply.size(), 0, reinterpret_cast<sockaddr *>(&this->peer_),
                          this->peer_size_);
  }
}

}  // namespace esphome::spi_bridge
