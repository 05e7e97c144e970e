#include "session.h"

namespace esphome::spi_bridge {

using websocket::CloseCode;
using websocket::Event;
using websocket::Opcode;

namespace {

constexpr uint32_t LOGIN_TIMEOUT_MS = 10'000;  // from connecting, so that a trickle of bytes does not extend it
constexpr uint32_t IDLE_TIMEOUT_MS = 30'000;
constexpr uint32_t CLOSE_TIMEOUT_MS = 2'000;

constexpr size_t MAX_LOGIN_SIZE = 1024;  // leaves room for a later version's, which is owed a verdict

// The longest answer (the HTTP response with Hello), and what follows unasked: acknowledgements and a Close.
constexpr size_t OUTPUT_RESERVE = 256;

}  // namespace

Session::Session(const Settings &settings, Transmitter &transmitter, const Nonce &nonce, uint32_t now_ms)
    : settings_(settings),
      transmitter_(transmitter),
      hello_(encode_hello(settings, nonce)),
      now_ms_(now_ms),
      waiting_since_ms_(now_ms) {}

void Session::receive(std::span<uint8_t> &input) {
  while (!input.empty() && this->can_receive_()) {
    if (this->phase_ == Phase::OWNER)
      this->waiting_since_ms_ = this->now_ms_;

    if (this->phase_ == Phase::REQUEST) {
      this->read_request_(input);
    } else if (this->phase_ == Phase::ENDED) {
      input = {};
    } else {
      this->read_websocket_(input);
    }
  }
}

bool Session::receive_datagram(Bytes datagram) {
  const auto piece = this->phase_ == Phase::OWNER ? this->datagrams_.open(datagram) : std::nullopt;
  if (!piece)
    return false;
  this->waiting_since_ms_ = this->now_ms_;
  if (piece->is_first || piece->follows_loss || piece->is_ping) {
    this->intake_->abandon(Lane::DATAGRAMS);
    this->is_in_datagram_message_ = piece->is_first && !piece->is_ping;
  }
  if (piece->is_ping)
    this->reply_ = this->datagrams_.seal({});
  if (this->is_in_datagram_message_) {
    this->intake_->add(Lane::DATAGRAMS, piece->payload);
    this->is_in_datagram_message_ = !piece->is_last;
    if (piece->is_last && !this->intake_->finish(Lane::DATAGRAMS))
      this->close(CloseCode::POLICY_VIOLATION, "expected a frame");
  }
  return true;
}

bool Session::has_expired(uint32_t now_ms) {
  this->now_ms_ = now_ms;
  const uint32_t waited_ms = now_ms - this->waiting_since_ms_;
  if (this->phase_ >= Phase::CLOSING)
    return waited_ms >= CLOSE_TIMEOUT_MS;
  if (waited_ms >= (this->phase_ == Phase::OWNER ? IDLE_TIMEOUT_MS : LOGIN_TIMEOUT_MS))
    this->close(CloseCode::POLICY_VIOLATION, "timed out");
  return false;
}

void Session::close(CloseCode code, const char *reason) {
  if (this->phase_ >= Phase::CLOSING)
    return;
  this->reason_ = reason;
  if (this->phase_ == Phase::REQUEST) {
    this->enter_(Phase::ENDED);
    return;
  }
  this->output_.append(websocket::encode(Opcode::CLOSE, Message().append_big_endian(code).bytes()).bytes());
  this->enter_(Phase::CLOSING);
}

void Session::on_frame_done(const Acknowledgement &acknowledgement) {
  const Message message = encode_acknowledgement(acknowledgement);
  if (acknowledgement.lane == Lane::STREAM) {
    this->send_(message);
  } else {
    this->reply_ = this->datagrams_.seal(message.bytes());
  }
}

void Session::on_replaced() { this->close(CloseCode::REPLACED, "replaced by a new owner"); }

bool Session::can_receive_() const {
  const bool needs_buffer = this->phase_ == Phase::OWNER && this->reader_.is_in_message();
  return this->output_.room() >= OUTPUT_RESERVE && (!needs_buffer || this->transmitter_.has_room());
}

void Session::read_request_(std::span<uint8_t> &input) {
  const auto outcome = this->request_.read(input);
  if (outcome == UpgradeRequest::Outcome::INCOMPLETE)
    return;
  this->output_.append(bytes_of(this->request_.response()));
  if (outcome == UpgradeRequest::Outcome::ACCEPTED) {
    this->send_(this->hello_);
    this->phase_ = Phase::LOGIN;
  } else {
    this->close(CloseCode::PROTOCOL_ERROR, "HTTP request refused");
  }
}

void Session::read_websocket_(std::span<uint8_t> &input) {
  const Event event = this->reader_.read(input);
  if (event.kind == Event::CLOSE || event.kind == Event::VIOLATION) {
    this->close(event.code, event.kind == Event::CLOSE ? "closed by the peer" : "invalid WebSocket frame");
    this->enter_(Phase::ENDED);
  } else if (this->phase_ == Phase::CLOSING) {
    return;
  } else if (event.kind == Event::PING) {
    this->output_.append(websocket::encode(Opcode::PONG, event.payload).bytes());
  } else if (event.kind == Event::DATA || event.kind == Event::LAST_DATA) {
    const bool is_last = event.kind == Event::LAST_DATA;
    if (this->phase_ == Phase::LOGIN) {
      this->read_login_(event.payload, is_last);
      return;
    }
    this->intake_->add(Lane::STREAM, event.payload);
    if (is_last && !this->intake_->finish(Lane::STREAM))
      this->close(CloseCode::POLICY_VIOLATION, "expected a frame");
  }
}

void Session::read_login_(Bytes piece, bool is_last) {
  this->login_.append(piece);
  this->login_size_ += piece.size();
  if (this->login_size_ > MAX_LOGIN_SIZE) {
    this->close(CloseCode::TOO_BIG, "login too long");
  } else if (is_last) {
    this->answer_login_();
  }
}

void Session::answer_login_() {
  const auto login = judge_login(this->login_.bytes(), this->hello_.bytes(), this->settings_.key);
  if (!login) {
    this->close(CloseCode::POLICY_VIOLATION, "expected a login");
    return;
  }
  if (!login->verdict) {
    // No verdict: "wrong key" would have the user asked for another.
    this->close(CloseCode::INTERNAL_ERROR, "could not check the key");
    return;
  }
  this->send_(encode_verdict(*login->verdict));
  if (login->verdict == Verdict::WRONG_KEY) {
    this->close(CloseCode::POLICY_VIOLATION, "wrong key");
  } else if (login->verdict == Verdict::VERSION_NOT_SPOKEN) {
    this->close(CloseCode::POLICY_VIOLATION, "protocol version not spoken");
  } else if (login->role == Role::PROBE) {
    this->close(CloseCode::NORMAL, "key checked");
  } else {
    this->enter_(Phase::OWNER);
    this->intake_.emplace(this->transmitter_, login->version);
    this->transmitter_.claim(this, login->version >= 2 ? Transmitter::Order::NEWEST : Transmitter::Order::EVERY);
    if (login->version >= 2)
      this->datagrams_.derive_key(this->settings_.key, this->hello_.bytes());
  }
}

void Session::send_(const Message &message) {
  this->output_.append(websocket::encode(Opcode::BINARY, message.bytes()).bytes());
}

void Session::enter_(Phase phase) {
  this->phase_ = phase;
  this->waiting_since_ms_ = this->now_ms_;
  this->transmitter_.release(this);
}

}  // namespace esphome::spi_bridge
