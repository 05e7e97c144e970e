#pragma once

#include <cstdio>
#include <cstdlib>

// Unlike assert, no build flag turns it off.
#define CHECK(condition) \
  ((condition) ? void() : (fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition), abort()))
