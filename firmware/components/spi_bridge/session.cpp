#include "session.h"

#include <algorithm>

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
  this->send_(encode_acknowledgement(acknowledgement));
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
    this->collect_(event.payload);
    if (this->phase_ == Phase::LOGIN && this->message_size_ > MAX_LOGIN_SIZE) {
      this->close(CloseCode::TOO_BIG, "login too long");
    } else if (event.kind == Event::LAST_DATA) {
      this->end_message_();
    }
  }
}

/// Keeps the start of every message. An owner's wire bytes go straight to the transmitter, as long as they fit.
void Session::collect_(Bytes piece) {
  this->message_start_.append(piece);
  this->message_size_ += piece.size();
  if (this->phase_ != Phase::OWNER || this->message_size_ <= FRAME_HEADER_SIZE)
    return;
  const std::span<uint8_t> buffer = this->transmitter_.next_buffer();
  if (this->message_size_ - FRAME_HEADER_SIZE > buffer.size())
    return;
  const auto filled = static_cast<size_t>(this->message_size_ - FRAME_HEADER_SIZE);
  const size_t added = std::min(piece.size(), filled);
  std::ranges::copy(piece.last(added), buffer.subspan(filled - added).begin());
}

void Session::end_message_() {
  if (this->phase_ == Phase::LOGIN) {
    this->answer_login_();
  } else if (const auto header = decode_frame_header(this->message_start_.bytes())) {
    this->transmitter_.submit(*header, this->message_size_ - FRAME_HEADER_SIZE);
  } else {
    this->close(CloseCode::POLICY_VIOLATION, "expected a frame");
  }
  this->message_start_.clear();
  this->message_size_ = 0;
}

void Session::answer_login_() {
  const auto login = judge_login(this->message_start_.bytes(), this->hello_.bytes(), this->settings_.key);
  if (!login) {
    this->close(CloseCode::POLICY_VIOLATION, "expected a login");
    return;
  }
  this->send_(encode_verdict(login->verdict));
  if (login->verdict == Verdict::WRONG_KEY) {
    this->close(CloseCode::POLICY_VIOLATION, "wrong key");
  } else if (login->verdict == Verdict::VERSION_NOT_SPOKEN) {
    this->close(CloseCode::POLICY_VIOLATION, "protocol version not spoken");
  } else if (login->role == Role::PROBE) {
    this->close(CloseCode::NORMAL, "key checked");
  } else {
    this->enter_(Phase::OWNER);
  }
}

void Session::send_(const Message &message) {
  this->output_.append(websocket::encode(Opcode::BINARY, message.bytes()).bytes());
}

void Session::enter_(Phase phase) {
  this->phase_ = phase;
  this->waiting_since_ms_ = this->now_ms_;
  if (phase == Phase::OWNER) {
    this->transmitter_.claim(this);
  } else {
    this->transmitter_.release(this);
  }
}

}  // namespace esphome::spi_bridge
