// Base 64 (RFC 4648), in which a model's settings hold small arrays.
#pragma once

#include <string>
#include <string_view>

#include "pyasr/base/view.h"

namespace pyasr {

inline std::string from_base64(std::string_view text) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string bytes;
  uint32_t pending = 0;
  int bits = 0;
  for (const char digit : text.substr(0, text.find_last_not_of('=') + 1)) {
    const size_t value = kDigits.find(digit);
    require(value != std::string_view::npos, "a setting is not in base 64");
    pending = (pending & 0xFFU) << 6 | value;
    bits += 6;
    if (bits < 8) continue;
    bits -= 8;
    bytes += static_cast<char>(pending >> bits);
  }
  return bytes;
}

}  // namespace pyasr
