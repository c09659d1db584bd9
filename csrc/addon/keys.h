// JavaScript's numbers and strings as the core's words and byte strings.
#ifndef AVLMAP_KEYS_H
#define AVLMAP_KEYS_H

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace avlmap {

constexpr uint64_t kSignBit = uint64_t{1} << 63;

// A word that orders as the number does. Adding 0 turns -0 into 0.
inline uint64_t NumberToWord(double number) {
  number += 0.0;
  uint64_t bits;
  std::memcpy(&bits, &number, sizeof bits);
  return bits ^ ((0 - (bits >> 63)) | kSignBit);
}

inline double WordToNumber(uint64_t word) {
  uint64_t bits = word ^ (((word >> 63) - 1) | kSignBit);
  double number;
  std::memcpy(&number, &bits, sizeof number);
  return number;
}

// A priority map's arrivals are whole numbers of either sign in JavaScript, and unsigned in the core.
constexpr int64_t kArrivalBias = int64_t{1} << 55;

inline uint64_t NumberToArrival(double number) {
  return static_cast<uint64_t>(kArrivalBias +
                               (std::fabs(number) <= 0x1p53 ? static_cast<int64_t>(number) : 0));
}

inline double ArrivalToNumber(uint64_t arrival) {
  return static_cast<double>(static_cast<int64_t>(arrival) - kArrivalBias);
}

// Packs units that take a byte each, which are those of ASCII, and returns whether they all do.
inline bool PackPlainUnits(const char16_t *__restrict units, size_t count, uint8_t *__restrict out) {
  uint16_t all = 0;
  for (size_t i = 0; i < count; i++) {
    all = static_cast<uint16_t>(all | units[i]);
    out[i] = static_cast<uint8_t>(units[i]);
  }
  return all < 0x80;
}

// The encoding of packUnit on the TypeScript side. `out` needs three bytes a unit. Returns the length.
inline size_t PackUnits(const char16_t *__restrict units, size_t count, uint8_t *__restrict out) {
  if (PackPlainUnits(units, count, out)) return count;

  uint8_t *end = out;
  for (size_t i = 0; i < count; i++) {
    uint32_t unit = units[i];
    if (unit >= 0x4000) {
      *end++ = 0xc0;
      *end++ = static_cast<uint8_t>(unit >> 8);
    } else {
      *end = static_cast<uint8_t>(0x80 | unit >> 8);
      end += unit >= 0x80; // A branch would be guessed wrong for half of a hash's bytes.
    }
    *end++ = static_cast<uint8_t>(unit);
  }
  return static_cast<size_t>(end - out);
}

// Whether packed units take a byte each, and so are Latin-1 as they are.
inline bool ArePlainUnits(const uint8_t *bytes, size_t length) {
  uint8_t all = 0;
  for (size_t i = 0; i < length; i++) all |= bytes[i];
  return all < 0x80;
}

// The inverse of PackUnits, which is safe for any bytes. Writes at most `room` units, and returns how many.
inline size_t UnpackUnits(const uint8_t *bytes, size_t length, char16_t *out, size_t room) {
  size_t count = 0;
  for (size_t i = 0; i < length && count < room;) {
    uint32_t code = bytes[i++];
    int more = (code >= 0x80) + (code >= 0xc0);
    if (more) code &= 0x3f;
    for (; more && i < length; more--) code = code << 8 | bytes[i++];
    out[count++] = static_cast<char16_t>(code);
  }
  return count;
}

} // namespace avlmap

#endif
