#pragma once

#include <memory>
#include <vector>

#include "connection.h"
#include "datagram_port.h"
#include "esphome/core/component.h"
#include "esphome/core/helpers.h"

namespace esphome::spi_bridge {

/// The ESPHome component: it listens, decides who gets a socket, and keeps connections and transmitter running.
class SpiBridge final : public Component {
 public:
  SpiBridge() { get_mac_address_raw(this->settings_.mac.data()); }

  void set_bus(Bus *bus) { this->bus_ = bus; }
  void set_key(const char *key) { this->settings_.key = key; }
  void set_mac(const Mac &mac) { this->settings_.mac = mac; }
  void set_max_frame_size(uint32_t size) { this->settings_.max_frame_size = size; }
  /// Listens on this address alone, in place of all.
  void set_address(const char *address) { this->address_ = address; }
  void set_port(uint16_t port) { this->port_ = port; }
  uint16_t get_port() const { return this->port_; }

  float get_setup_priority() const override { return setup_priority::AFTER_WIFI; }
  void setup() override;
  void loop() override;
  void dump_config() override;
  void on_shutdown() override;

 private:
  bool listen_();
  bool accept_(uint32_t now_ms);
  void evict_stranger_();
  Session *owner_() const;

  Settings settings_;
  Bus *bus_{nullptr};
  const char *address_{nullptr};
  uint16_t port_{0};

  Transmitter transmitter_;
  HighFrequencyLoopRequester fast_loop_;
  std::unique_ptr<socket::ListenSocket> listener_;
  DatagramPort datagrams_;
  std::vector<std::unique_ptr<Connection>> connections_;  // oldest first
};

}  // namespace esphome::spi_bridge
