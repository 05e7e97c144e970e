#pragma once

#include "protocol.h"
#include "transmitter.h"

namespace esphome::spi_bridge {

/// Takes an owner's frames, piece by piece, straight into the transmitter's buffer.
///
/// From version 2 they come by two lanes, and there is one buffer to fill: the newer frame gets it.
class Intake {
 public:
  Intake(Transmitter &transmitter, uint8_t version) : transmitter_(transmitter), version_(version) {}

  void add(Lane lane, Bytes piece);
  /// Ends the lane's message, and says whether it was a frame.
  bool finish(Lane lane);
  void abandon(Lane lane) { this->messages_[static_cast<size_t>(lane)] = {}; }

 private:
  struct Partial {
    ByteBuffer<PULSES_HEADER_SIZE> start;
    uint64_t size{0};
    std::optional<FrameHeader> header;
    bool has_buffer{false};

    uint64_t wire_size() const;
  };

  void claim_buffer_(Partial &message);

  Transmitter &transmitter_;
  uint8_t version_;
  std::array<Partial, 2> messages_{};
  std::optional<uint16_t> newest_;
};

}  // namespace esphome::spi_bridge
