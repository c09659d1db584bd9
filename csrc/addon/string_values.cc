#include "string_values.h"

#include <algorithm>

#include "scratch.h"

namespace avlmap {
namespace {

// As a blob's tag.
enum Width : uint8_t { kLatin1, kUtf16 };

// A JavaScript string on its way to a blob. Node-API cannot say whether one is Latin-1, so its units are
// copied out first.
class Units {
public:
  explicit Units(const Call &call) : call_(call), scratch_(call.registry->config) {}

  // Any key must have been read, since that passes through the same part of the exchange.
  bool Read(napi_value string) {
    units_ = call_.io->units;
    if (napi_get_value_string_utf16(call_.env, string, units_, kMaxKeyUnits + 2, &count_) != napi_ok)
      return call_.Reject("The value must be a string");
    if (count_ > kMaxKeyUnits) {
      napi_get_value_string_utf16(call_.env, string, nullptr, 0, &count_);
      units_ = static_cast<char16_t *>(scratch_.Allocate((count_ + 1) * sizeof *units_));
      if (!units_) return call_.Succeeded(AVL_NO_MEMORY);
      napi_get_value_string_utf16(call_.env, string, units_, count_ + 1, &count_);
    }
    char16_t all = 0;
    for (size_t i = 0; i < count_; i++) all |= units_[i];
    blob =
        all < 256 ? avl_blob{nullptr, count_, kLatin1} : avl_blob{nullptr, count_ * sizeof *units_, kUtf16};
    return true;
  }

  // Call once the core has given the blob its bytes, if it has.
  void Fill() const {
    uint8_t *__restrict out = blob.bytes;
    const char16_t *__restrict units = units_;
    if (out && blob.tag == kUtf16) std::memcpy(out, units, blob.length);
    if (out && blob.tag == kLatin1)
      for (size_t i = 0, count = count_; i < count; i++) out[i] = static_cast<uint8_t>(units[i]);
  }

  avl_blob blob = {};

private:
  const Call &call_;
  Scratch scratch_;
  char16_t *units_ = nullptr;
  size_t count_ = 0;
};

bool Accepted(const Call &call, avl_status status) {
  return status == AVL_NO_PLACE ? call.Reject("There is no place for a string") : call.Succeeded(status);
}

// A longer string is made only when it is asked for.
constexpr size_t kLongestJoined = 512;

size_t UnitsOf(const avl_blob &blob) { return blob.tag == kUtf16 ? blob.length / 2 : blob.length; }

bool ReturnBlob(Call &call, const avl_blob &blob) {
  return !blob.bytes || call.ReturnText(blob.bytes, UnitsOf(blob), blob.tag == kUtf16);
}

} // namespace

void InsertString(Call &call) {
  napi_value arguments[2];
  size_t given = 2;
  napi_get_cb_info(call.env, call.info, &given, arguments, nullptr, nullptr);
  avl_key key;
  Units value(call);
  if (!call.ReadKey(&key)) return;
  // A value that will not be stored is not copied.
  uint32_t hint = call.io->from;
  avl_slot slot = call.io->mode & kOverwrite ? AVL_NO_SLOT : avl_index_find(call.index, &key, &hint);
  avl_status status = AVL_EXISTS;
  if (slot == AVL_NO_SLOT) {
    if (!value.Read(arguments[1])) return;
    status = avl_index_insert_blob(call.index, &key, hint, true, &value.blob, &slot);
    if (!Accepted(call, status)) return;
    value.Fill();
  }
  if (status == AVL_EXISTS) avl_index_read_values(call.index, &slot, 1, call.io->values);
  call.io->result = status == AVL_OK ? slot : ~slot;
  call.registry->Settle();
}

void WriteString(Call &call) {
  Units value(call);
  if (!value.Read(call.argument) ||
      !Accepted(call, avl_index_write_blob(call.index, call.io->from, &value.blob)))
    return;
  value.Fill();
  call.registry->Settle();
}

void ReadStrings(Call &call) {
  Exchange *io = call.io;
  uint32_t wanted;
  if (!call.ReadCount(&wanted)) return;
  avl_blob blobs[kWindow];
  avl_traverser at = call.OnSlot();
  uint32_t count = avl_traverser_read_blobs(&at, call.Direction(), wanted, kLongestJoined, blobs);
  bool is_alone = count && (wanted == 1 || blobs[0].length > kLongestJoined);
  if (is_alone) ReturnBlob(call, blobs[0]);
  if (count && (is_alone || blobs[count - 1].length > kLongestJoined)) count--;

  bool is_wide = false;
  for (uint32_t i = 0; i < count; i++) is_wide |= blobs[i].tag == kUtf16;
  for (uint32_t i = 0, end = 0; i < count; i++) {
    const avl_blob &blob = blobs[i];
    if (blob.tag == kUtf16)
      std::memcpy(io->units + end, blob.bytes, blob.length);
    else if (is_wide)
      std::copy_n(blob.bytes, blob.length, io->units + end);
    else
      std::copy_n(blob.bytes, blob.length, io->bytes + end);
    end += static_cast<uint32_t>(UnitsOf(blob));
    io->marks[i] = blob.bytes ? end : ~end;
  }
  io->is_wide = is_wide;
  io->result = count;
}

bool ReturnString(Call &call, avl_slot slot) {
  avl_blob blob;
  return !avl_index_read_blob(call.index, slot, &blob) || ReturnBlob(call, blob);
}

} // namespace avlmap
