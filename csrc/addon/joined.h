// Returning several packed strings as one, from which JavaScript cuts them.
#ifndef AVLMAP_JOINED_H
#define AVLMAP_JOINED_H

#include "call.h"

namespace avlmap {

// Several strings take at most this many bytes together, since each that is cut from them may keep them all
// alive.
constexpr size_t kMostJoined = 512;

// Returns the `count` packed strings that end at `ends` in the exchange's bytes, and changes those ends to
// count units.
inline napi_status MakeUnpacked(Call &call, uint32_t *ends, uint32_t count) {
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

} // namespace avlmap

#endif
