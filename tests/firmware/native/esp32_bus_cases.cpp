// The transmitter and the ESP32's bus, over the fake driver, and a failing HMAC. The argument names the case to run.

#include <algorithm>
#include <map>
#include <numeric>
#include <string>

#include "check.h"
#include "esp32_bus.h"
#include "fake_driver.h"
#include "datagrams.h"
#include "transmitter.h"

using namespace esphome::spi_bridge;

static std::map<std::string, void (*)()> cases;
#define CASE(name) \
  static void name(); \
  static const auto name##_entry = cases.emplace(#name, name); \
  static void name()

static std::vector<uint8_t> picture(size_t size) {
  std::vector<uint8_t> bytes(size);
  std::iota(bytes.begin(), bytes.end(), static_cast<uint8_t>(size));
  return bytes;
}

struct Bridge final : Owner {
  Esp32Bus bus{7, 6};
  Transmitter transmitter;
  std::vector<Acknowledgement> acknowledgements;

  Bridge() {
    CHECK(this->transmitter.begin(&this->bus, 32768));
    this->transmitter.claim(this, Transmitter::Order::EVERY);
  }
  void on_frame_done(const Acknowledgement &done) override { this->acknowledgements.push_back(done); }
  void on_replaced() override { abort(); }

  void run() {
    this->transmitter.run([]() -> uint32_t { return 0; });
  }
  void submit(size_t size, uint32_t hz) {
    std::ranges::copy(picture(size), this->transmitter.next_buffer().begin());
    this->transmitter.submit({.sequence = 1, .clock_hz = hz, .gap_us = 0}, size);
    this->run();
  }
  Acknowledgement show(size_t size, uint32_t hz, esp_err_t result = ESP_OK) {
    this->submit(size, hz);
    chip.finish_transfer(result);
    this->run();
    return this->acknowledgements.back();
  }
};

CASE(it_takes_only_its_pins_and_holds_data_low_before_any_frame) {
  Bridge bridge;
  CHECK(chip.bus->mosi_io_num == 7 && chip.bus->sclk_io_num == 6);
  CHECK((chip.pins_taken == std::set{6, 7}));
  CHECK(!chip.is_data_idle_high && chip.wire.empty());
}

CASE(a_proof_of_zeros_fails_when_the_hmac_cannot_be_computed) {
  const std::array<uint8_t, LOGIN_SIZE> login{2, 2, 0};
  CHECK(!judge_login(login, bytes_of("hello"), "correct-horse-battery")->verdict);

  Datagrams datagrams;
  datagrams.derive_key("correct-horse-battery", bytes_of("hello"));
  const std::array<uint8_t, 26> ping{7, 4, 0, 0, 0, 0, 0, 0, 0, 1};
  CHECK(!datagrams.open(ping) && datagrams.seal({}).size() == 0);
}

CASE(a_one_wire_strip_takes_one_pin) {
  CHECK(Esp32Bus(7).begin(100));
  CHECK(chip.pins_taken == std::set{7});
}

CASE(each_frame_is_one_transfer_in_mode_0) {
  Bridge bridge;
  for (size_t size : {32768, 4093, 1}) {
    CHECK(bridge.show(size, 3'200'000).status == FrameStatus::SENT);
    CHECK((chip.wire.back() == FakeChip::Transfer{picture(size), 3'200'000, 0}));
  }
  CHECK(chip.wire.size() == 3);
}

CASE(the_next_frame_waits_and_leaves_the_running_one_whole) {
  Bridge bridge;
  bridge.submit(100, 4'000'000);
  bridge.submit(200, 8'000'000);
  CHECK(bridge.acknowledgements.empty() && chip.wakes == 0);
  chip.finish_transfer();
  CHECK(chip.wakes == 1);
  bridge.run();
  CHECK(bridge.acknowledgements.size() == 1);
  chip.finish_transfer();
  CHECK((chip.wire == std::vector<FakeChip::Transfer>{{picture(100), 4'000'000, 0}, {picture(200), 8'000'000, 0}}));
}

CASE(the_acknowledged_clock_is_the_real_one_and_never_too_fast) {
  Bridge bridge;
  for (uint32_t hz = 80'000'000; hz >= 78'125; hz -= hz / 2000) {
    const Acknowledgement done = bridge.show(1, hz);
    CHECK(done.status == FrameStatus::SENT && done.clock_hz <= hz);
    CHECK(chip.wire.back().hz == static_cast<int>(done.clock_hz));
  }
}

CASE(a_steady_clock_allocates_nothing) {
  Bridge bridge;
  bridge.show(10, 1'000'000);
  const auto before = std::pair(chip.devices_added, chip.free_dma_memory);
  bridge.show(20, 1'000'000);
  CHECK(std::pair(chip.devices_added, chip.free_dma_memory) == before);
}

CASE(it_recovers_from_a_failed_change_of_clock) {
  Bridge bridge;
  chip.can_add_device = false;
  bridge.submit(10, 1'000'000);
  CHECK(bridge.acknowledgements.at(0).status == FrameStatus::BUS_FAILED);
  chip.can_add_device = true;
  CHECK(bridge.show(10, 4'000'000).status == FrameStatus::SENT);
}

CASE(it_recovers_from_a_dma_underflow) {
  Bridge bridge;
  CHECK(bridge.show(10, 4'000'000, ESP_ERR_INVALID_STATE).status == FrameStatus::BUS_FAILED);
  CHECK(bridge.show(10, 2'000'000).status == FrameStatus::SENT);
}

CASE(nothing_is_sent_at_an_unexpected_clock) {
  Bridge bridge;
  chip.source_hz = 40'000'000;
  for (size_t attempt = 0; attempt < 2; attempt++) {
    bridge.submit(10, 3'200'000);
    CHECK(bridge.acknowledgements.at(attempt).status == FrameStatus::BUS_FAILED);
  }
}

CASE(it_does_not_begin_without_memory_for_two_frames) {
  Esp32Bus bus(7);
  chip.free_dma_memory = 2 * 32768 - 1;
  CHECK(!Transmitter().begin(&bus, 32768));
}

CASE(it_does_not_begin_when_the_port_is_taken) {
  Bridge first;
  Esp32Bus bus(8);
  CHECK(!Transmitter().begin(&bus, 100));
}

int main(int, char **arguments) { cases.at(arguments[1])(); }
