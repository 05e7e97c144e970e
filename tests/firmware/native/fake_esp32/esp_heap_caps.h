#pragma once

#include <cstddef>
#include <cstdint>

constexpr uint32_t MALLOC_CAP_DMA = 1 << 3;
constexpr uint32_t MALLOC_CAP_INTERNAL = 1 << 11;

void *heap_caps_malloc(size_t size, uint32_t caps);
