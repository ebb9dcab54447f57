// Numbers in half precision (IEEE 754 binary16), as weights are published and as an encoder's states are kept.
#pragma once

#include <cstdint>
#include <cstring>

namespace pyasr {

using Half = uint16_t;  // its bits

template <class To, class From>
To with_bits_of(From from) {
  static_assert(sizeof(To) == sizeof(From));
  To to;
  std::memcpy(&to, &from, sizeof to);
  return to;
}

// It has no branches, so that loops over it become vector code.
inline float to_float(Half half) {
  const uint32_t size = half & 0x7FFFU, sign = (half & 0x8000U) << 16;
  const uint32_t is_tiny = 0U - (size < 0x400U), is_not_finite = 0U - (size >= 0x7C00U);
  const uint32_t normal = ((size << 13) + (112U << 23)) | (is_not_finite & 0x7F800000U);
  const auto tiny = with_bits_of<uint32_t>(static_cast<float>(static_cast<int32_t>(size)) * 0x1p-24F);
  return with_bits_of<float>(sign | (is_tiny & tiny) | (~is_tiny & normal));
}

// The nearest, or the even one of two.
inline Half to_half(float value) {
  const auto bits = with_bits_of<uint32_t>(value);
  const uint32_t size = bits & 0x7FFFFFFFU, sign = bits >> 16 & 0x8000U;
  if (size >= 143U << 23) return sign | (size > 0x7F800000U ? 0x7E00U : 0x7C00U);
  // Beside 0.5, the last bit of a float is worth as much as that of a tiny half, so the addition rounds.
  if (size < 113U << 23) return sign | (with_bits_of<uint32_t>(with_bits_of<float>(size) + 0.5F) & 0x7FFU);
  return sign | (size - (112U << 23) + 0xFFFU + (size >> 13 & 1U)) >> 13;
}

}  // namespace pyasr
