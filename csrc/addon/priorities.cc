#include "priorities.h"

#include <cmath>

#include "../bytes.h"
#include "joined.h"

namespace avlmap {
namespace {

// Kinds 0 and 1 are strings, and 2 and 3 numbers.
bool IsNumber(uint32_t kind) { return kind >= 2; }

// Arrivals are whole numbers of either sign in JavaScript, and unsigned in the core.
constexpr int64_t kArrivalBias = int64_t{1} << 55;
constexpr double kMostArrival = 9007199254740992.0;

void WriteArrival(uint64_t arrival, uint64_t *out) {
  double number = static_cast<double>(static_cast<int64_t>(arrival) - kArrivalBias);
  std::memcpy(out, &number, sizeof number);
}

// The call's entry. It holds the bytes of a member that is a number.
struct Given {
  bool ReadMember(const Call &call) {
    uint8_t kind = call.io->mode >> kKindShift & 3;
    avl_key key = {0, number_bytes, sizeof number_bytes};
    if (IsNumber(kind)) {
      double number = call.io->numbers[0];
      store_big_endian(number_bytes, std::isnan(number) ? UINT64_MAX : NumberToWord(number));
    } else if (!call.ReadKey(&key)) {
      return false;
    }
    entry.member = avl_member{key.bytes, key.length, kind};
    return true;
  }

  bool ReadEntry(const Call &call) {
    double arrival;
    std::memcpy(&arrival, call.io->values, sizeof arrival);
    entry.score = NumberToWord(call.io->key);
    entry.arrival = static_cast<uint64_t>(
        kArrivalBias + (std::fabs(arrival) <= kMostArrival ? static_cast<int64_t>(arrival) : 0));
    return ReadMember(call);
  }

  avl_entry entry;
  uint8_t number_bytes[8];
};

// Writes as many of the entries as fit one string, and at least one. Says whether it could make that string.
bool WriteEntries(Call &call, const avl_entry *entries, uint32_t count) {
  Exchange *io = call.io;
  uint32_t done = 0, used = 0, ends[kWindow];
  bool has_strings = false;
  for (; done < count; done++) {
    const avl_member &member = entries[done].member;
    if (IsNumber(member.kind)) {
      double number = WordToNumber(load_big_endian(member.bytes));
      std::memcpy(&io->moves[2 * done], &number, sizeof number);
    } else {
      if (done && used + member.length > kMostJoined) break;
      std::memcpy(io->bytes + used, member.bytes, member.length);
      used += static_cast<uint32_t>(member.length);
      has_strings = true;
    }
    ends[done] = used;
    io->numbers[done] = WordToNumber(entries[done].score);
    io->slots[done] = member.kind;
    WriteArrival(entries[done].arrival, &io->values[done]);
  }
  if (has_strings && MakeUnpacked(call, ends, done) != napi_ok) return call.Succeeded(AVL_NO_MEMORY);
  std::memcpy(io->marks, ends, done * sizeof *ends);
  io->result = done;
  return true;
}

} // namespace

void SetMember(Call &call) {
  Given given;
  if (!given.ReadEntry(call)) return;
  avl_status status = avl_priorities_set(call.priorities, &given.entry, call.io->mode & kOverwrite);
  if (!call.Succeeded(status)) return;
  call.io->result = status == AVL_OK;
  call.registry->Settle();
}

void FindMember(Call &call) {
  Given given;
  if (!given.ReadMember(call)) return;
  uint32_t mode = call.io->mode, rank = 0;
  avl_entry entry;
  bool is_there =
      avl_priorities_find(call.priorities, &given.entry.member, mode & kWithEntry ? &entry : nullptr,
                          mode & kWithRank ? &rank : nullptr);
  call.io->result = is_there ? rank : UINT32_MAX;
  if (!is_there || !(mode & kWithEntry)) return;
  call.io->key = WordToNumber(entry.score);
  WriteArrival(entry.arrival, call.io->values);
}

void RemoveMember(Call &call) {
  Given given;
  if (!given.ReadMember(call)) return;
  call.io->result = avl_priorities_remove(call.priorities, &given.entry.member);
  call.registry->Settle();
}

void RankScore(Call &call) {
  call.io->result =
      avl_priorities_count_below(call.priorities, NumberToWord(call.io->key), call.io->mode & kInclusive);
}

void RankEntry(Call &call) {
  Given given;
  if (!given.ReadEntry(call)) return;
  bool is_there;
  uint32_t rank = avl_priorities_rank(call.priorities, &given.entry, &is_there);
  call.io->result = is_there ? rank : ~rank;
}

void ReadEntries(Call &call) {
  avl_entry entries[kWindow];
  uint32_t count;
  if (!call.ReadCount(&count)) return;
  WriteEntries(call, entries,
               avl_priorities_read(call.priorities, call.io->from, call.Direction(), count, entries));
}

void PopEntry(Call &call) {
  avl_entry entry;
  uint32_t rank = call.Direction() == AVL_FORWARD ? 0 : avl_priorities_size(call.priorities) - 1;
  if (!WriteEntries(call, &entry, avl_priorities_read(call.priorities, rank, AVL_FORWARD, 1, &entry))) return;
  avl_priorities_remove_ranks(call.priorities, rank, 1);
  call.registry->Settle();
}

void RemoveEntries(Call &call) {
  call.io->result = avl_priorities_remove_ranks(call.priorities, call.io->from, call.io->count);
  call.registry->Settle();
}

} // namespace avlmap
