#include "reads.h"

#include "joined.h"

namespace avlmap {
namespace {

// The most bytes of several keys that are not strings. JavaScript keeps no part of them.
constexpr size_t kMostForOthers = 4096;

uint32_t FillRows(const Call &call, avl_traverser *from, uint32_t row, uint32_t count) {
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

void Read(const Call &call, avl_traverser *from) {
  uint32_t count;
  if (call.ReadCount(&count)) call.io->result = FillRows(call, from, kFirst, count);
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
  avl_traverser_at(&at, call.index, call.io->from);
  Read(call, &at);
}

void Pop(Call &call) {
  avl_traverser at;
  avl_traverser_at(&at, call.index, call.Direction() == AVL_FORWARD ? 0 : avl_index_size(call.index) - 1);
  FillRows(call, &at, kFirst, 1);
  call.Removed(avl_index_remove_from(call.index, &at, 1));
}

void ReadAfter(Call &call) {
  avl_traverser at;
  avl_traverser_on_slot(&at, call.index, call.io->from);
  avl_traverser_step(&at, call.Direction());
  Read(call, &at);
}

void ReadKeys(Call &call) {
  Exchange *io = call.io;
  avl_traverser at;
  uint32_t count, ends[kWindow];
  if (!call.ReadCount(&count)) return;
  bool as_string = io->mode & kAsString;
  avl_traverser_on_slot(&at, call.index, io->from);
  size_t room = as_string ? kMostJoined : kMostForOthers;
  uint32_t done = avl_traverser_read_bytes(&at, call.Direction(), count, io->bytes, room, ends);
  if (!done) done = avl_traverser_read_bytes(&at, call.Direction(), 1, io->bytes, kKeySpace, ends);
  if (!done) {
    call.Reject("No entry with a byte key has this slot");
    return;
  }
  napi_status status = as_string ? MakeUnpacked(call, ends, done)
                                 : napi_create_string_latin1(call.env, reinterpret_cast<char *>(io->bytes),
                                                             ends[done - 1], &call.returned);
  if (status != napi_ok) call.Succeeded(AVL_NO_MEMORY);
  std::memcpy(io->marks, ends, done * sizeof *ends);
  io->result = done;
}

} // namespace avlmap
