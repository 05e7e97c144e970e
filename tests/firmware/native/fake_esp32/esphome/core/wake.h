#pragma once

#include "fake_driver.h"

namespace esphome {
inline void wake_loop_any_context() { chip.wakes++; }
}  // namespace esphome
