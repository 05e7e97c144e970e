#pragma once

#include <cstdio>

#define ESP_LOGE(tag, format, ...) printf("%s: " format "\n", tag, __VA_ARGS__)
