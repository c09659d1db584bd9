// The memory that JavaScript and the addon share. The TypeScript side describes each field and must agree.
#ifndef AVLMAP_EXCHANGE_H
#define AVLMAP_EXCHANGE_H

#include <cstdint>

#include "../index.h"

namespace avlmap {

constexpr uint32_t kWindow = 256;
// A read writes from here on, and the entry behind it just before.
constexpr uint32_t kFirst = 1;
constexpr uint32_t kRows = kWindow + 2 * kFirst; // An even number keeps what follows aligned.
constexpr uint32_t kMaxKeyUnits = 1u << 20;
constexpr uint32_t kKeySpace = 5 * kMaxKeyUnits + 64;
// The most that one call can report: a batch in which each key splits a run, and is then removed again with a
// join and a renumbering.
constexpr uint32_t kMaxMoves = kWindow * 3 * AVL_RUN_CAPACITY;
// As `key_length`: the key is the call's argument, a string.
constexpr uint32_t kKeyIsArgument = UINT32_MAX;

enum Mode : uint32_t {
  kReverse = 1,
  kInclusive = 2,
  kBehind = 4,
  kAsString = 8,
  kOverwrite = 16,
  kWithEntry = 32,
  kWithRank = 64,
  kWithKey = 128,
  kTails = 256,
  kBounded = 512
};

// As `kind`, that of a priority map's member. The first two are passed as byte keys are.
enum MemberKind : uint32_t { kStringMember, kBigIntMember, kNumberMember, kIdMember };

// As the mode of `create`.
enum Shape : uint32_t { kWords, kBytes, kPrioritiesByArrival, kPrioritiesByMember };

// As the mode of `keepValues`, in which 1 is for numbers alone.
constexpr uint32_t kKeepsStrings = 2;

struct Exchange {
  double key;
  uint32_t handle;
  uint32_t serial;
  uint32_t result;
  uint32_t key_length;
  uint32_t move_count;
  uint32_t slot_limit;
  uint32_t from;
  uint32_t mode;
  uint32_t count;
  uint32_t kind;
  uint32_t is_wide;
  uint32_t unused[3];
  double numbers[kRows];
  uint64_t values[kRows];
  uint32_t slots[kRows];
  uint32_t marks[kWindow];
  uint32_t moves[2 * kMaxMoves];
  uint8_t bytes[kKeySpace];
  char16_t units[kMaxKeyUnits + 8];
};

} // namespace avlmap

#endif
