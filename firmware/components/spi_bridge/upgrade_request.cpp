#include "upgrade_request.h"

#include <algorithm>

#include "esphome/core/alloc_helpers.h"
#include "sha1.h"

namespace esphome::spi_bridge {

namespace {

constexpr std::string_view BLANKS = " \t";
constexpr std::string_view BASE64_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
constexpr std::string_view WEBSOCKET_GUID = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";

/// Splits off what precedes `separator`: all of `text`, if it has none.
std::string_view take_until(std::string_view &text, char separator) {
  const std::string_view front = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(front.size() + 1, text.size()));
  return front;
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(BLANKS), text.size()));
  return text.substr(0, text.find_last_not_of(BLANKS) + 1);
}

bool matches(std::string_view text, std::string_view lower_case) {
  const auto lower = [](char letter) { return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter; };
  return std::ranges::equal(text, lower_case, {}, lower);
}

bool lists(std::string_view list, std::string_view lower_case) {
  while (!list.empty()) {
    if (matches(trimmed(take_until(list, ',')), lower_case))
      return true;
  }
  return false;
}

/// RFC 6455, section 4.1, also allows the whole address, as a proxy may send it.
bool is_root(std::string_view target) {
  if (target.starts_with('/'))
    return target == "/";
  const std::string_view scheme = take_until(target, ':');
  if (!(matches(scheme, "http") || matches(scheme, "https") || matches(scheme, "ws")) || !target.starts_with("//"))
    return false;
  target.remove_prefix(2);
  const std::string_view host = take_until(target, '/');
  return !host.empty() && host.find_first_of("?#") == host.npos && target.empty();
}

bool is_base64_of_16_bytes(std::string_view text) {
  return text.find_first_not_of(BASE64_DIGITS) == 22 && text.substr(22) == "==";
}

std::string accept_value(Bytes key) {
  ByteBuffer<64> salted;
  const auto digest = sha1(salted.append(key).append(bytes_of(WEBSOCKET_GUID)).bytes());
  return base64_encode(digest.data(), digest.size());
}

std::string refusal(const char *status, const char *headers = "Connection: close\r\n") {
  return std::string("HTTP/1.1 ") + status + "\r\n" + headers + "Content-Length: 0\r\n\r\n";
}

}  // namespace

UpgradeRequest::Outcome UpgradeRequest::read(std::span<uint8_t> &input) {
  while (this->outcome_ == Outcome::INCOMPLETE && !input.empty()) {
    const Bytes byte = take(input, 1);
    if (++this->request_size_ > MAX_REQUEST_SIZE) {
      this->outcome_ = Outcome::TOO_LONG;
    } else if (byte[0] == '\n') {
      this->outcome_ = this->read_line_();
      this->line_.clear();
    } else {
      this->line_.append(byte);
    }
  }
  return this->outcome_;
}

UpgradeRequest::Outcome UpgradeRequest::read_line_() {
  std::string_view line(reinterpret_cast<const char *>(this->line_.bytes().data()), this->line_.size());
  if (line.ends_with('\r'))
    line.remove_suffix(1);
  if (!this->has_request_line_)
    return this->read_request_line_(line);
  return line.empty() ? this->judge_() : this->read_header_(line);
}

UpgradeRequest::Outcome UpgradeRequest::read_request_line_(std::string_view line) {
  this->has_request_line_ = true;
  const std::string_view method = take_until(line, ' ');
  const std::string_view path = take_until(line, ' ');
  if (method != "GET" || line != "HTTP/1.1")
    return Outcome::MALFORMED;
  return is_root(path) ? Outcome::INCOMPLETE : Outcome::UNKNOWN_PATH;
}

UpgradeRequest::Outcome UpgradeRequest::read_header_(std::string_view line) {
  const bool has_colon = line.find(':') != line.npos;
  const std::string_view name = take_until(line, ':');
  const std::string_view value = trimmed(line);
  if (!has_colon || name.empty() || name.find_first_of(BLANKS) != name.npos)
    return Outcome::MALFORMED;

  // Browsers always send it, so no web page can try keys from inside the home network.
  if (matches(name, "origin"))
    return Outcome::FROM_BROWSER;

  if (matches(name, "host")) {
    this->has_host_ = true;
  } else if (matches(name, "connection")) {
    this->asks_for_upgrade_ |= lists(value, "upgrade");
  } else if (matches(name, "upgrade")) {
    this->asks_for_websocket_ |= lists(value, "websocket");
  } else if (matches(name, "sec-websocket-version")) {
    this->asks_for_version_13_ = value == "13";
  } else if (matches(name, "sec-websocket-key")) {
    if (this->key_.size() > 0 || !is_base64_of_16_bytes(value))
      return Outcome::MALFORMED;
    this->key_.append(bytes_of(value));
  }
  return Outcome::INCOMPLETE;
}

UpgradeRequest::Outcome UpgradeRequest::judge_() const {
  if (!this->asks_for_upgrade_ || !this->asks_for_websocket_ || !this->asks_for_version_13_)
    return Outcome::NOT_WEBSOCKET;
  return this->has_host_ && this->key_.size() > 0 ? Outcome::ACCEPTED : Outcome::MALFORMED;
}

std::string UpgradeRequest::response() const {
  switch (this->outcome_) {
    case Outcome::ACCEPTED:
      return "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Accept: " +
             accept_value(this->key_.bytes()) + "\r\n\r\n";
    case Outcome::FROM_BROWSER:
      return refusal("403 Forbidden");
    case Outcome::UNKNOWN_PATH:
      return refusal("404 Not Found");
    case Outcome::NOT_WEBSOCKET:
      return refusal("426 Upgrade Required",
                     "Connection: Upgrade, close\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n");
    case Outcome::TOO_LONG:
      return refusal("431 Request Header Fields Too Large");
    default:
      return refusal("400 Bad Request");
  }
}

}  // namespace esphome::spi_bridge
