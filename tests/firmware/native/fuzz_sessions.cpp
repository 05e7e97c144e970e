// libFuzzer's input is a script for two peers, the bus and the clock. Besides the sanitizers' checks:
// only a peer with the key may own the strip, light it or replace its owner, and all output is well-formed.

#include <fuzzer/FuzzedDataProvider.h>
#include <openssl/hmac.h>

#include <algorithm>
#include <list>
#include <optional>
#include <string>

#include "check.h"
#include "clock.h"
#include "session.h"

using namespace esphome::spi_bridge;
using namespace std::string_literals;

namespace {

const Settings SETTINGS{.key = "correct-horse-battery", .mac = {}, .max_frame_size = 100};
const std::string REQUEST = "GET / HTTP/1.1\r\nHost: b\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
                            "Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\nSec-WebSocket-Version: 13\r\n\r\n";
const std::string AT_4_MHZ = "\0\x3D\x09\0\0\0\0\0"s;
constexpr char FINAL_BINARY = '\x82';
constexpr char FINAL_CLOSE = '\x88';
constexpr char FINAL_PING = '\x89';
constexpr char FINAL_PONG = '\x8A';

uint32_t now_ms;

std::string packet(char flags, const std::string &payload) {
  const size_t size = payload.size();
  const auto length = size < 126 ? std::string{char(0x80 | size)} : std::string{'\xFE', char(size >> 8), char(size)};
  return flags + length + "\0\0\0\0"s + payload;
}

std::string sign_with(const std::string &key, const std::string &text) {
  unsigned char digest[32];
  HMAC(EVP_sha256(), key.data(), key.size(), bytes_of(text).data(), text.size(), digest, nullptr);
  return {digest, digest + 32};
}

struct CheckingBus final : Bus {
  std::list<std::vector<uint8_t>> buffers;
  Bytes sending;
  std::vector<uint8_t> as_started;
  Progress progress{Progress::BUSY};
  bool has_had_owner{false};

  bool begin(size_t) override { return true; }
  uint8_t *allocate(size_t size) override { return this->buffers.emplace_back(size).data(); }
  bool start(Bytes bytes, uint32_t clock_hz) override {
    CHECK(this->has_had_owner && this->sending.empty());
    CHECK(!bytes.empty() && bytes.size() <= SETTINGS.max_frame_size);
    CHECK(clock_hz >= 78'125 && clock_hz <= SOURCE_CLOCK_HZ);
    if (this->progress == Progress::FAILED)
      return false;
    this->sending = bytes;
    this->as_started.assign(bytes.begin(), bytes.end());
    return true;
  }
  Progress poll() override {
    CHECK(!this->sending.empty() && std::ranges::equal(this->sending, this->as_started));
    if (this->progress != Progress::BUSY)
      this->sending = {};
    return this->progress;
  }
};

struct Peer {
  Session session;
  std::string unsent, heard, hello;
  bool is_reading{true}, is_upgraded{false}, has_heard_close{false}, has_key{false};
  uint16_t sequence{0};
  uint64_t datagrams{0};

  Peer(Transmitter &transmitter, uint8_t nonce) : session(SETTINGS, transmitter, {nonce}, now_ms) {}
  bool is_owner() const { return this->session.phase() == Session::Phase::OWNER; }

  void log_in(char version, char role, bool knows_key) {
    const std::string start{2, version, role};
    std::string proof = sign_with(SETTINGS.key, this->hello + start);
    proof[31] ^= !knows_key;
    this->unsent += packet(FINAL_BINARY, start + proof);
    this->has_key |= role == 0 && knows_key;
  }

  /// A frame or pulses, mostly newer than the last.
  std::string frame(FuzzedDataProvider &script, size_t size) {
    this->sequence += script.PickValueInArray({1, 1, 1, 0, -2, 40'000});
    const std::string head = std::string{char(this->sequence >> 8), char(this->sequence)} + AT_4_MHZ;
    if (!script.ConsumeBool())
      return '\x04' + head + std::string(size, char(size));
    const auto up_to = [&](int most) { return char(script.ConsumeIntegralInRange(0, most)); };
    const std::string drawing{up_to(9), up_to(3), up_to(255), up_to(1), up_to(120), up_to(1), up_to(120)};
    return '\x06' + head + drawing + std::string(size / 4, char(size));
  }

  void send_datagram(char flags, const std::string &payload) {
    std::string body{7, flags};
    this->datagrams++;
    for (int shift = 56; shift >= 0; shift -= 8)
      body += char(this->datagrams >> shift);
    body += payload;
    body += sign_with(sign_with(SETTINGS.key, this->hello + "datagrams"), body).substr(0, 16);
    const std::vector<uint8_t> exact(body.begin(), body.end());
    const bool was_owner = this->is_owner();
    CHECK(!this->session.receive_datagram(exact) || was_owner);
    CHECK(!this->session.receive_datagram(exact));
  }

  void talk(size_t most) {
    // A copy of exactly this size, so that AddressSanitizer sees any read beyond it.
    std::vector<uint8_t> piece(this->unsent.begin(), this->unsent.begin() + std::min(most, this->unsent.size()));
    std::span<uint8_t> unread = piece;
    this->session.receive(unread);
    this->unsent.erase(0, piece.size() - unread.size());
  }

  void listen() {
    const Message reply = this->session.take_reply();
    CHECK(reply.size() == 0 || (this->has_key && (reply.size() == 26 || reply.size() == 34)));
    const Bytes output = this->session.output();
    this->heard.assign(output.begin(), output.end());
    this->session.mark_sent(output.size());
    if (!this->is_upgraded && !this->heard.empty()) {
      CHECK(this->heard.starts_with("HTTP/1.1 ") && this->heard.find("\r\n\r\n") != std::string::npos);
      this->is_upgraded = this->heard.starts_with("HTTP/1.1 101");
      this->heard.erase(0, this->heard.find("\r\n\r\n") + 4);
    }
    while (!this->heard.empty()) {
      CHECK(this->is_upgraded && !this->has_heard_close && this->heard.size() >= 2);
      const char flags = this->heard[0];
      const auto length = static_cast<uint8_t>(this->heard[1]);
      CHECK(flags == FINAL_BINARY || flags == FINAL_PONG || flags == FINAL_CLOSE);
      CHECK(length < 126 && this->heard.size() >= 2u + length);
      if (this->hello.empty())
        this->hello = this->heard.substr(2, length);
      this->has_heard_close = flags == FINAL_CLOSE;
      this->heard.erase(0, 2 + length);
    }
  }
};

/// A newcomer may skip the handshake, or the login too, so that short inputs reach deep.
void head_start(FuzzedDataProvider &script, Peer &peer) {
  if (script.ConsumeBool())
    return;
  peer.unsent = REQUEST;
  peer.talk(SIZE_MAX);
  peer.listen();
  if (script.ConsumeBool())
    return;
  peer.log_in(script.ConsumeIntegralInRange<char>(1, 2), 0, true);
  peer.talk(SIZE_MAX);
}

enum class Step {
  BYTES, REQUEST_HEAD, REQUEST_TAIL, PACKET, PINGS, CLOSE, LOGIN, FRAMES, DATAGRAMS, FORGERY, STALL, BUS, WAIT, HANG_UP
};

void play(FuzzedDataProvider &script, std::optional<Peer> &peer, CheckingBus &bus) {
  const auto cut = [&] { return script.ConsumeIntegralInRange<size_t>(0, REQUEST.size()); };
  switch (Step{script.ConsumeIntegralInRange(0, static_cast<int>(Step::HANG_UP))}) {
    case Step::BYTES:
      peer->unsent += script.ConsumeRandomLengthString();
      break;
    case Step::REQUEST_HEAD:
      peer->unsent += REQUEST.substr(0, cut());
      break;
    case Step::REQUEST_TAIL:
      peer->unsent += REQUEST.substr(cut());
      break;
    case Step::PACKET: {
      const char flags = script.ConsumeIntegral<char>();
      peer->unsent += packet(flags, script.ConsumeRandomLengthString(2000));
      break;
    }
    case Step::PINGS:
      for (int count = script.ConsumeIntegralInRange(1, 5); count > 0; count--)
        peer->unsent += packet(FINAL_PING, std::string(script.ConsumeIntegralInRange(0, 125), 'p'));
      break;
    case Step::CLOSE:
      peer->unsent += packet(FINAL_CLOSE, "\x03\xE8" + script.ConsumeRandomLengthString(123));
      break;
    case Step::LOGIN: {
      const char role = script.ConsumeBool();
      const char version = script.ConsumeIntegralInRange<char>(1, 2);
      peer->log_in(version, role, script.ConsumeBool());
      break;
    }
    case Step::FRAMES:
      for (int count = script.ConsumeIntegralInRange(1, 4); count > 0; count--) {
        const auto size = script.ConsumeIntegralInRange<size_t>(0, SETTINGS.max_frame_size + 20);
        peer->unsent += packet(FINAL_BINARY, peer->frame(script, size));
      }
      break;
    case Step::DATAGRAMS: {
      std::string message = peer->frame(script, script.ConsumeIntegralInRange<size_t>(0, 120));
      for (char flags = 1; !message.empty(); flags = 0) {
        const std::string piece = message.substr(0, script.ConsumeIntegral<uint8_t>() + 1);
        message.erase(0, piece.size());
        const char mishap = script.ConsumeBool() ? script.ConsumeIntegral<char>() : 0;
        peer->datagrams += mishap < 0;  // as if one had been lost
        peer->send_datagram((flags | 2 * message.empty()) ^ mishap, piece);
      }
      break;
    }
    case Step::FORGERY: {
      const auto bytes = script.ConsumeBytes<uint8_t>(script.ConsumeIntegralInRange(0, 1500));
      CHECK(!peer->session.receive_datagram(bytes));
      break;
    }
    case Step::STALL:
      peer->is_reading = !peer->is_reading;
      break;
    case Step::BUS:
      bus.progress = script.PickValueInArray({Bus::Progress::BUSY, Bus::Progress::DONE, Bus::Progress::FAILED});
      break;
    case Step::WAIT:
      now_ms += script.ConsumeIntegral<uint16_t>();
      break;
    case Step::HANG_UP:
      peer.reset();
      break;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  FuzzedDataProvider script(data, size);
  now_ms = UINT32_MAX - 5000;
  CheckingBus bus;
  Transmitter transmitter;
  CHECK(transmitter.begin(&bus, SETTINGS.max_frame_size));
  std::optional<Peer> peers[2];
  uint8_t nonce = 0;

  while (script.remaining_bytes() > 0) {
    const bool turn = script.ConsumeBool();
    std::optional<Peer> &peer = peers[turn], &other = peers[!turn];
    const bool other_was_owner = other && other->is_owner();
    if (!peer) {
      peer.emplace(transmitter, nonce++);
      head_start(script, *peer);
    }
    bus.has_had_owner |= peer->has_key;
    const bool had_key = peer->has_key;

    play(script, peer, bus);
    if (peer && peer->session.has_expired(now_ms))
      peer.reset();
    if (peer) {
      peer->talk(script.ConsumeBool() ? SIZE_MAX : script.ConsumeIntegral<uint8_t>());
      bus.has_had_owner |= peer->has_key;
      CHECK(peer->has_key || !peer->is_owner());
      CHECK(!(peer->is_owner() && other && other->is_owner()));
    }
    CHECK(!other_was_owner || other->is_owner() || had_key || (peer && peer->has_key));

    transmitter.run([]() -> uint32_t { return 1000 * now_ms; });
    if (peer && peer->is_reading)
      peer->listen();
  }
  return 0;
}
