#pragma once

#include <utility>

#include "datagrams.h"
#include "intake.h"
#include "upgrade_request.h"
#include "websocket.h"

namespace esphome::spi_bridge {

/// The conversation with one peer, from HTTP request to close: bytes in, bytes out. It knows no socket and no clock.
class Session final : private Owner {
 public:
  enum class Phase {
    REQUEST,  // reading the HTTP request
    LOGIN,    // Hello is out
    OWNER,    // taking frames
    CLOSING,  // our Close is out, and the peer's is due
    ENDED,    // nothing more to say, beyond what `output` holds
  };

  Session(const Settings &settings, Transmitter &transmitter, const Nonce &nonce, uint32_t now_ms);
  Session(const Session &) = delete;
  ~Session() { this->transmitter_.release(this); }

  /// Takes what it can from `input`. The rest has to wait for room in the output or in the transmitter.
  void receive(std::span<uint8_t> &input);
  Bytes output() const { return this->output_.bytes(); }
  void mark_sent(size_t count) { this->output_.drop(count); }

  /// Says whether it was the owner's, and new.
  bool receive_datagram(Bytes datagram);
  /// The datagram to send, or an empty one. Only the newest is kept: it stands for those before it.
  Message take_reply() { return std::exchange(this->reply_, {}); }

  /// Moves time on, and says whether the peer has had all the time it gets.
  bool has_expired(uint32_t now_ms);
  void close(websocket::CloseCode code, const char *reason);

  Phase phase() const { return this->phase_; }
  /// Why it is closing or has ended, for the log.
  const char *reason() const { return this->reason_; }

 private:
  void on_frame_done(const Acknowledgement &acknowledgement) override;
  void on_replaced() override;

  bool can_receive_() const;
  void read_request_(std::span<uint8_t> &input);
  void read_websocket_(std::span<uint8_t> &input);
  void read_login_(Bytes piece, bool is_last);
  void answer_login_();
  void send_(const Message &message);
  void enter_(Phase phase);

  const Settings &settings_;
  Transmitter &transmitter_;
  const Message hello_;

  Phase phase_{Phase::REQUEST};
  const char *reason_{nullptr};
  uint32_t now_ms_;
  uint32_t waiting_since_ms_;

  UpgradeRequest request_;
  websocket::Reader reader_;
  Message login_;
  uint64_t login_size_{0};
  std::optional<Intake> intake_;
  ByteBuffer<512> output_;

  Datagrams datagrams_;
  bool is_in_datagram_message_{false};
  Message reply_;
};

}  // namespace esphome::spi_bridge
