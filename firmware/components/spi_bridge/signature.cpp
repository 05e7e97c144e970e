#include "signature.h"

#include "esphome/components/hmac_sha256/hmac_sha256.h"

namespace esphome::spi_bridge {

std::optional<Signature> sign(Bytes key, std::initializer_list<Bytes> parts) {
  Signature signature{};
  hmac_sha256::HmacSHA256 hmac;
  hmac.init(key.data(), key.size());
  for (const Bytes part : parts)
    hmac.add(part.data(), part.size());
  hmac.calculate();
  hmac.get_bytes(signature.data());
  // ESPHome reports no failure, such as a lack of memory: it leaves zeros, which anyone could send.
  return signature == Signature{} ? std::nullopt : std::optional(signature);
}

bool starts_with(const Signature &signature, Bytes claimed) {
  // ESPHome's own comparison stops at the first wrong byte, which a peer could time.
  volatile uint8_t difference = 0;
  for (size_t i = 0; i < claimed.size(); i++)
    difference = difference | (claimed[i] ^ signature[i]);
  return difference == 0;
}

}  // namespace esphome::spi_bridge
