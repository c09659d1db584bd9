// No JavaScript runs during a load, so no array can be detached or resized under it. Another thread can write
// to a shared one, so the core gets a copy of that.
#include "load.h"

#include "scratch.h"

namespace avlmap {
namespace {

struct Array {
  void *data = nullptr;
  size_t length = 0;
  size_t bytes = 0;
  bool may_be_shared = false;
};

bool ReadArray(const Call &call, napi_value value, napi_typedarray_type wanted, size_t width, Array *array) {
  bool is_typed = false, is_plain = false, is_detached = false;
  napi_typedarray_type type;
  napi_value buffer;
  if (napi_is_typedarray(call.env, value, &is_typed) != napi_ok || !is_typed ||
      napi_get_typedarray_info(call.env, value, &type, &array->length, &array->data, &buffer, nullptr) !=
          napi_ok ||
      type != wanted)
    return call.Reject("An array to load has the wrong type");
  napi_is_arraybuffer(call.env, buffer, &is_plain);
  if (!array->length && is_plain) napi_is_detached_arraybuffer(call.env, buffer, &is_detached);
  array->bytes = array->length * width;
  array->may_be_shared = !is_plain || call.registry->hides_sharing;
  return !is_detached || call.Reject("An array to load is detached");
}

bool Overlap(const Array &a, const Array &b) {
  uintptr_t a_start = reinterpret_cast<uintptr_t>(a.data), b_start = reinterpret_cast<uintptr_t>(b.data);
  return a.bytes && b.bytes && a_start < b_start + b.bytes && b_start < a_start + a.bytes;
}

bool MakePrivate(Array *array, Scratch *scratch) {
  if (!array->may_be_shared || !array->bytes) return true;
  void *copy = scratch->Allocate(array->bytes);
  if (copy) array->data = std::memcpy(copy, array->data, array->bytes);
  return copy != nullptr;
}

bool LoadNumbers(const Call &call, const Array &keys, uint32_t *slots) {
  Scratch scratch(call.registry->config);
  auto words = static_cast<uint64_t *>(scratch.Allocate(keys.bytes));
  if (!words) return call.Succeeded(AVL_NO_MEMORY);
  auto numbers = static_cast<const double *>(keys.data);
  avl_key_list list = {keys.length, words, nullptr, nullptr};
  for (size_t i = 0, count = keys.length; i < count; i++) words[i] = NumberToWord(numbers[i]);
  return call.Succeeded(avl_index_load(call.index, &list, slots));
}

bool LoadBytes(const Call &call, Array keys, Array ends, uint32_t *slots) {
  Scratch own_ends(call.registry->config), own_keys(call.registry->config);
  if (!MakePrivate(&ends, &own_ends)) return call.Succeeded(AVL_NO_MEMORY);
  auto offsets = static_cast<const uint32_t *>(ends.data);
  bool in_order = offsets[ends.length - 1] <= keys.bytes;
  for (size_t i = 1; i < ends.length; i++) in_order &= offsets[i - 1] <= offsets[i];
  if (!in_order) return call.Reject("A key lies outside its array");
  keys.bytes = offsets[ends.length - 1];
  if (!MakePrivate(&keys, &own_keys)) return call.Succeeded(AVL_NO_MEMORY);
  avl_key_list list = {ends.length, nullptr, static_cast<const uint8_t *>(keys.data), offsets};
  return call.Succeeded(avl_index_load(call.index, &list, slots));
}

bool ReadArrays(const Call &call, Array *keys, Array *ends, Array *slots) {
  napi_value arguments[3] = {};
  size_t given = 3;
  napi_get_cb_info(call.env, call.info, &given, arguments, nullptr, nullptr);
  if (call.has_words) {
    napi_valuetype type = napi_null;
    napi_typeof(call.env, arguments[1], &type);
    if (type != napi_undefined) return call.Reject("Numbers have no ends");
    if (!ReadArray(call, arguments[0], napi_float64_array, 8, keys)) return false;
  } else if (!ReadArray(call, arguments[0], napi_uint8_array, 1, keys) ||
             !ReadArray(call, arguments[1], napi_uint32_array, 4, ends)) {
    return false;
  }
  if (!ReadArray(call, arguments[2], napi_int32_array, 4, slots)) return false;
  if (slots->length != (call.has_words ? keys : ends)->length)
    return call.Reject("There must be one slot for each key");
  return !(Overlap(*slots, *keys) || Overlap(*slots, *ends)) || call.Reject("The slots overlap the keys");
}

} // namespace

void Load(Call &call) {
  Array keys, ends, slots;
  if (!ReadArrays(call, &keys, &ends, &slots)) return;
  if (avl_index_size(call.index)) {
    call.Reject("Only an empty tree can be loaded");
    return;
  }
  auto out = static_cast<uint32_t *>(slots.data);
  if (slots.length && !(call.has_words ? LoadNumbers(call, keys, out) : LoadBytes(call, keys, ends, out)))
    return;
  call.io->result = avl_index_size(call.index);
  call.registry->Settle();
}

} // namespace avlmap
