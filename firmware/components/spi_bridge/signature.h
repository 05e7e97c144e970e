#pragma once

#include <array>
#include <initializer_list>
#include <optional>

#include "bytes.h"

namespace esphome::spi_bridge {

using Signature = std::array<uint8_t, 32>;

/// HMAC-SHA256 of the parts in a row, or nothing if it could not be computed.
std::optional<Signature> sign(Bytes key, std::initializer_list<Bytes> parts);

/// Whether a signature starts with `claimed`, in a time that does not tell how much of it does.
bool starts_with(const Signature &signature, Bytes claimed);

}  // namespace esphome::spi_bridge
