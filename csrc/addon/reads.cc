#include "reads.h"

#include "../bytes.h"
#include "string_values.h"

namespace avlmap {
namespace {

// The most bytes of several keys.
constexpr size_t kMostJoined = 16384;
// The most bytes of several strings that are returned as one. It is unpack.ts's PIECE.
constexpr size_t kPiece = 512;

// ---- Rows ----

uint32_t FillScores(const Call &call, avl_traverser *from, uint32_t row, uint32_t count) {
  Exchange *io = call.io;
  avl_slot slots[kWindow];
  uint64_t *scores = io->values + row, arrivals[kWindow];
  count = avl_traverser_read(from, call.Direction(), count, slots, scores);
  for (size_t i = 0; i < count; i++) io->slots[row + i] = slots[i];
  // An arrival lies beside its member, so CopyMembers gives that of a row that comes with its key.
  if (!(io->mode & kWithKey) && avl_priorities_ties(call.priorities) == AVL_TIES_BY_ARRIVAL) {
    avl_priorities_read_arrivals(call.priorities, slots, count, arrivals);
    for (size_t i = 0; i < count; i++) io->numbers[row + i] = ArrivalToNumber(arrivals[i]);
  }
  for (size_t i = 0; i < count; i++) {
    double score = WordToNumber(scores[i]);
    std::memcpy(&scores[i], &score, sizeof score);
  }
  return count;
}

// Leaves `from` on the last row.
uint32_t FillRows(const Call &call, avl_traverser *from, uint32_t row, uint32_t count) {
  if (call.priorities) return FillScores(call, from, row, count);
  Exchange *io = call.io;
  uint64_t words[kWindow];
  count =
      avl_traverser_read(from, call.Direction(), count, io->slots + row, call.has_words ? words : nullptr);
  if (call.has_values) avl_index_read_values(call.index, io->slots + row, count, io->values + row);
  double *numbers = io->numbers + row;
  if (call.has_words)
    for (size_t i = 0; i < count; i++) numbers[i] = WordToNumber(words[i]);
  return count;
}

// Writes the entry that a read from `first` leaves behind it. A read that finds nothing has left the whole
// tree behind, so then that is the last entry in its direction.
void ReadBehind(const Call &call, avl_traverser first, bool is_on) {
  bool is_forward = call.Direction() == AVL_FORWARD;
  if (is_on)
    avl_traverser_step(&first, is_forward ? AVL_BACKWARD : AVL_FORWARD);
  else
    avl_traverser_at(&first, call.index, is_forward ? avl_index_size(call.index) - 1 : 0);
  if (!FillRows(call, &first, kFirst - 1, 1)) call.io->slots[kFirst - 1] = AVL_NO_SLOT;
}

// ---- Keys ----

uint32_t CopyMembers(const Call &call, avl_traverser *from, uint32_t count, uint32_t *ends) {
  avl_entry entries[kWindow];
  count = avl_priorities_read_from(call.priorities, from, call.Direction(), count, entries);
  if (count) call.io->numbers[kFirst] = ArrivalToNumber(entries[0].arrival);
  uint32_t done = 0;
  for (size_t used = 0; done < count; done++) {
    const avl_member &member = entries[done].member;
    if (done && (member.kind != entries[0].member.kind || used + member.length > kMostJoined)) break;
    if (member.kind < kNumberMember) {
      std::memcpy(call.io->bytes + used, member.bytes, member.length);
    } else {
      double number = WordToNumber(load_big_endian(member.bytes));
      uint64_t bits;
      std::memcpy(&bits, &number, sizeof bits);
      store_big_endian(call.io->bytes + used, bits);
    }
    ends[done] = static_cast<uint32_t>(used += member.length);
    call.io->kind = member.kind;
  }
  return done;
}

// The first of `bounds` is for the end of the prefix, and the others for those of the keys.
uint32_t CopyKeys(const Call &call, const avl_traverser &from, uint32_t count, bool as_tails,
                  uint32_t *bounds) {
  uint8_t *out = call.io->bytes;
  auto copy = [&](uint32_t most, size_t room) {
    return as_tails ? avl_traverser_read_tails(&from, call.Direction(), most, out, room, bounds + 1, bounds)
                    : avl_traverser_read_bytes(&from, call.Direction(), most, out, room, bounds + 1);
  };
  uint32_t done = copy(count, kMostJoined);
  return done || !count ? done : copy(1, kKeySpace);
}

// Unpacks the strings in the exchange's bytes to its units, and changes their ends to count those.
void Widen(Exchange *io, uint32_t *ends, uint32_t count) {
  size_t units = 0;
  for (uint32_t i = 0, start = 0; i < count; i++) {
    units += UnpackUnits(io->bytes + start, ends[i] - start, io->units + units, kMaxKeyUnits - units);
    start = ends[i];
    ends[i] = static_cast<uint32_t>(units);
  }
}

// Returns a string as ReadKeys does, if it `may_return` one. False after an error.
bool WriteKeys(Call &call, avl_traverser *from, uint32_t count, bool may_return) {
  Exchange *io = call.io;
  uint32_t mode = io->mode, bounds[1 + kWindow], *ends = bounds + 1;
  bounds[0] = io->kind = 0;
  count = call.priorities ? CopyMembers(call, from, count, ends)
                          : CopyKeys(call, *from, count, mode & kTails, bounds);
  if (!count) return call.Reject("No entry with a byte key has this slot");
  size_t used = bounds[count];
  io->result = count;
  if (mode & kTails) {
    if (used + 4 * (count + 1) > kKeySpace) return call.Reject("The key is longer than the exchange");
    uint8_t *__restrict out = io->bytes + used;
    for (uint32_t i = 0; i <= count; i++)
      for (uint32_t byte = 0; byte < 4; byte++)
        out[4 * i + byte] = static_cast<uint8_t>(bounds[i] >> 8 * byte);
    return call.ReturnText(io->bytes, used + 4 * (count + 1), false);
  }
  bool as_string = mode & kAsString && io->kind == kStringMember;
  bool is_wide = as_string && !ArePlainUnits(io->bytes, used);
  if (is_wide) Widen(io, ends, count);
  io->is_wide = is_wide;
  for (uint32_t i = 0; i < count; i++) io->marks[i] = ends[i];
  size_t units = bounds[count];
  if (!as_string || !may_return || (count > 1 && units << is_wide > kPiece)) return true;
  return call.ReturnText(is_wide ? static_cast<void *>(io->units) : io->bytes, units, is_wide);
}

void Read(Call &call, avl_traverser *from) {
  uint32_t count;
  if (!call.ReadCount(&count)) return;
  call.io->result = count = FillRows(call, from, kFirst, count);
  if (count == 1 && call.io->mode & kWithKey) WriteKeys(call, from, 1, true);
}

// Whether the entry in the first row, which has `rank`, is less than the call's key or score; or with
// kInclusive not greater. False after an error.
bool IsBelow(const Call &call, uint32_t rank, bool *is_below) {
  const Exchange *io = call.io;
  bool is_inclusive = io->mode & kInclusive;
  if (call.priorities || call.has_words) {
    double number = io->numbers[kFirst];
    if (call.priorities) std::memcpy(&number, &io->values[kFirst], sizeof number);
    *is_below = is_inclusive ? number <= io->key : number < io->key;
    return true;
  }
  avl_key key;
  if (!call.ReadKey(&key)) return false;
  *is_below = rank < avl_index_rank(call.index, &key, is_inclusive);
  return true;
}

} // namespace

void ReadFrom(Call &call) {
  avl_key key;
  if (!call.ReadKey(&key)) return;
  avl_traverser at;
  bool is_on = avl_traverser_seek(&at, call.index, &key, call.Direction(), call.io->mode & kInclusive);
  if (call.io->mode & kBehind) ReadBehind(call, at, is_on);
  Read(call, &at);
}

void ReadAt(Call &call) {
  avl_traverser at;
  avl_traverser_at(&at, call.order, call.io->from);
  Read(call, &at);
}

void ReadAfter(Call &call) {
  avl_traverser at = call.OnSlot();
  avl_traverser_step(&at, call.Direction());
  Read(call, &at);
}

void ReadKeys(Call &call) {
  uint32_t count;
  avl_traverser at = call.OnSlot();
  if (call.ReadCount(&count)) WriteKeys(call, &at, count, true);
}

void MakeText(Call &call) {
  Exchange *io = call.io;
  uint64_t from = io->from, count = io->count;
  bool is_wide = io->is_wide;
  if (from + count > (is_wide ? kMaxKeyUnits : kKeySpace))
    call.Reject("The text lies outside the exchange");
  else
    call.ReturnText(is_wide ? static_cast<void *>(io->units + from) : io->bytes + from, count, is_wide);
}

void Pop(Call &call) {
  uint32_t rank = call.Direction() == AVL_FORWARD ? 0 : avl_index_size(call.order) - 1;
  avl_traverser at;
  if (!avl_traverser_at(&at, call.order, rank)) return call.Removed(0);
  FillRows(call, &at, kFirst, 1);
  if (call.io->mode & kBounded) {
    bool is_below;
    if (!IsBelow(call, rank, &is_below)) return;
    if (is_below != (call.Direction() == AVL_FORWARD)) return call.Removed(0);
  }
  bool has_string = call.has_values && avl_is_blob(call.io->values[kFirst]);
  call.io->count = has_string;
  if (call.io->mode & kWithKey && !WriteKeys(call, &at, 1, !has_string)) return;
  if (has_string && !ReturnString(call, call.io->slots[kFirst])) return;
  call.Removed(call.priorities ? avl_priorities_remove_ranks(call.priorities, rank, 1)
                               : avl_index_remove_from(call.index, &at, 1));
}

} // namespace avlmap
