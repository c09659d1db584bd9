#include "reads.h"

namespace avlmap {
namespace {

// A string of several keys has at most this many bytes. JavaScript cuts strings from it, and each of those
// may keep all of it alive.
constexpr size_t kMostForStrings = 512;
constexpr size_t kMostForOthers = 4096;

avl_direction Direction(const Call &call) { return call.io->mode & kReverse ? AVL_BACKWARD : AVL_FORWARD; }

uint32_t FillRows(const Call &call, avl_traverser *from, uint32_t row, uint32_t count) {
  Exchange *io = call.io;
  uint64_t words[kWindow];
  count = avl_traverser_read(from, Direction(call), count, io->slots + row, call.has_words ? words : nullptr);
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
  bool is_forward = Direction(call) == AVL_FORWARD;
  if (is_on)
    avl_traverser_step(&first, is_forward ? AVL_BACKWARD : AVL_FORWARD);
  else
    avl_traverser_at(&first, call.index, is_forward ? avl_index_size(call.index) - 1 : 0);
  if (!FillRows(call, &first, kFirst - 1, 1)) call.io->slots[kFirst - 1] = AVL_NO_SLOT;
}

// Makes a string of the `count` packed ones that end at `ends`, and changes those to count its units.
napi_status MakeUnpacked(Call &call, uint32_t *ends, uint32_t count) {
  Exchange *io = call.io;
  size_t length = ends[count - 1];
  if (ArePlainUnits(io->bytes, length)) {
    UnpackPlainUnits(io->bytes, length);
    return napi_create_string_latin1(call.env, reinterpret_cast<char *>(io->bytes), length, &call.returned);
  }
  size_t units = 0;
  for (uint32_t i = 0, start = 0; i < count; i++) {
    units += UnpackUnits(io->bytes + start, ends[i] - start, io->units + units, kMaxKeyUnits - units);
    start = ends[i];
    ends[i] = static_cast<uint32_t>(units);
  }
  return napi_create_string_utf16(call.env, io->units, units, &call.returned);
}

} // namespace

void ReadFrom(Call &call) {
  avl_key key;
  if (!call.ReadKey(&key)) return;
  avl_traverser at;
  bool is_on = avl_traverser_seek(&at, call.index, &key, Direction(call), call.io->mode & kInclusive);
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
  avl_traverser_at(&at, call.index, Direction(call) == AVL_FORWARD ? 0 : avl_index_size(call.index) - 1);
  FillRows(call, &at, kFirst, 1);
  call.Removed(avl_index_remove_from(call.index, &at, 1));
}

void ReadAfter(Call &call) {
  avl_traverser at;
  avl_traverser_on_slot(&at, call.index, call.io->from);
  avl_traverser_step(&at, Direction(call));
  Read(call, &at);
}

void ReadKeys(Call &call) {
  Exchange *io = call.io;
  avl_traverser at;
  uint32_t count, ends[kWindow];
  if (!call.ReadCount(&count)) return;
  bool as_string = io->mode & kAsString;
  avl_traverser_on_slot(&at, call.index, io->from);
  size_t room = as_string ? kMostForStrings : kMostForOthers;
  uint32_t done = avl_traverser_read_bytes(&at, Direction(call), count, io->bytes, room, ends);
  if (!done) done = avl_traverser_read_bytes(&at, Direction(call), 1, io->bytes, kKeySpace, ends);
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
