#include "priorities.h"

#include "../bytes.h"

namespace avlmap {
namespace {

// The call's entry. It holds the bytes of a member that is a number.
struct Given {
  bool ReadMember(const Call &call) {
    uint8_t kind = call.io->kind & 3;
    avl_key key = {0, number_bytes, sizeof number_bytes};
    if (kind >= kNumberMember) {
      double number = call.io->numbers[0];
      store_big_endian(number_bytes, std::isnan(number) ? UINT64_MAX : NumberToWord(number));
    } else if (!call.ReadKey(&key)) {
      return false;
    }
    entry.member = avl_member{key.bytes, key.length, kind};
    return true;
  }

  bool ReadEntry(const Call &call) {
    entry.score = NumberToWord(call.io->key);
    entry.arrival = NumberToArrival(call.io->numbers[1]);
    return ReadMember(call);
  }

  avl_entry entry;
  uint8_t number_bytes[8];
};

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
  call.io->numbers[1] = ArrivalToNumber(entry.arrival);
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

void RemoveEntries(Call &call) {
  call.io->result = avl_priorities_remove_ranks(call.priorities, call.io->from, call.io->count);
  call.registry->Settle();
}

} // namespace avlmap
