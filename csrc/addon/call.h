// One call from JavaScript: reading and checking its arguments, and reporting its errors.
//
// Nothing in the exchange is trusted. Every handle, length and offset is read once and checked before use.
#ifndef AVLMAP_CALL_H
#define AVLMAP_CALL_H

#include "keys.h"
#include "registry.h"

namespace avlmap {

// What an operation's handle must name.
enum Takes { kNothing, kIndex, kPriorities, kEither };

// Each method that returns bool has thrown a JavaScript error if it returns false.
struct Call {
  Call(napi_env env, napi_callback_info info) : env(env), info(info), registry(Registry::Of(env)) {
    void *data = nullptr;
    size_t count = 1;
    napi_get_cb_info(env, info, &count, &argument, nullptr, &data);
    io = static_cast<Exchange *>(data);
    if (registry) registry->exchange = io;
  }

  bool Reject(const char *message) const {
    napi_throw_type_error(env, "ERR_AVL_OPTION", message);
    return false;
  }

  bool Succeeded(avl_status status) const {
    if (status == AVL_NO_MEMORY)
      napi_throw_range_error(env, "ERR_AVL_NO_MEMORY", "Out of memory: the map could not grow");
    else if (status == AVL_LIMIT)
      napi_throw_range_error(env, "ERR_AVL_LIMIT", "The map cannot hold any more entries");
    else
      return true;
    return false;
  }

  // Ends a call that has removed `count` entries.
  void Removed(size_t count) const {
    io->result = static_cast<uint32_t>(count);
    io->slot_limit = avl_index_slot_limit(order);
    registry->Settle();
  }

  bool FindTree(Takes takes) {
    const Tree *tree = registry->Find(io->handle, io->serial);
    if (!tree) {
      napi_throw_error(env, "ERR_AVL_DESTROYED", "No live tree has this handle");
      return false;
    }
    index = tree->index;
    priorities = tree->priorities;
    order = index ? index : avl_priorities_order(priorities);
    has_words = index && avl_index_shape(index) == AVL_WORDS;
    has_values = index && avl_index_has_values(index);
    return takes == kEither || (takes == kIndex) == (index != nullptr) ||
           Reject("The tree is of another kind");
  }

  avl_direction Direction() const { return io->mode & kReverse ? AVL_BACKWARD : AVL_FORWARD; }

  // On the entry in slot `from`, or else off.
  avl_traverser OnSlot() const {
    avl_traverser at;
    avl_traverser_on_slot(&at, order, io->from);
    return at;
  }

  // Returns a string of `count` units, of two bytes each or else of Latin-1.
  bool ReturnText(const void *units, size_t count, bool is_wide) {
    napi_status status =
        is_wide ? napi_create_string_utf16(env, static_cast<const char16_t *>(units), count, &returned)
                : napi_create_string_latin1(env, static_cast<const char *>(units), count, &returned);
    return status == napi_ok || Succeeded(AVL_NO_MEMORY);
  }

  bool ReadKey(avl_key *key) const {
    if (has_words) {
      key->word = NumberToWord(io->key);
      return true;
    }
    uint32_t length = io->key_length;
    *key = avl_key{0, io->bytes, length};
    if (length <= kKeySpace) return true;
    if (length != kKeyIsArgument) return Reject("The key is longer than the exchange");

    size_t units;
    if (!ReadUnits(&units)) return false;
    key->length = PackUnits(io->units, units, io->bytes);
    return true;
  }

  // Copies the argument to the exchange. The getter truncates silently, so it gets room for one unit too
  // many.
  bool ReadUnits(size_t *units) const {
    if (napi_get_value_string_utf16(env, argument, io->units, kMaxKeyUnits + 2, units) != napi_ok)
      return Reject("The key must be a string");
    return *units <= kMaxKeyUnits || Reject("The key is longer than the exchange");
  }

  // A batch's numbers are in the exchange's. Its other keys lie end to end, in the exchange's bytes or in
  // the argument, and end at the marks.
  bool ReadBatch(avl_key (&keys)[kWindow], uint32_t *count) const {
    if (!has_words) return ReadByteKeys(keys, count, io->key_length == kKeyIsArgument);
    if (!ReadCount(count)) return false;
    for (size_t i = 0, end = *count; i < end; i++) keys[i].word = NumberToWord(io->numbers[i]);
    return true;
  }

  bool ReadCount(uint32_t *count) const {
    *count = io->count;
    return *count <= kWindow || Reject("The batch is longer than the exchange");
  }

  bool ReadByteKeys(avl_key (&keys)[kWindow], uint32_t *count, bool is_text) const {
    if (!ReadCount(count)) return false;
    size_t space = kKeySpace;
    if (is_text && !ReadUnits(&space)) return false;
    uint8_t *bytes = io->bytes;
    if (is_text && PackPlainUnits(io->units, space, bytes)) is_text = false;
    for (uint32_t i = 0, start = 0; i < *count; i++) {
      uint32_t end = io->marks[i];
      if (end < start || end > space) return Reject("A key lies outside the exchange");
      keys[i] = avl_key{0, bytes, is_text ? PackUnits(io->units + start, end - start, bytes) : end - start};
      bytes += keys[i].length;
      start = end;
    }
    return true;
  }

  napi_env env;
  napi_callback_info info;
  Registry *registry;
  Exchange *io;
  napi_value argument = nullptr; // The first.
  avl_index *index = nullptr;
  avl_priorities *priorities = nullptr;
  const avl_index *order = nullptr; // What a read goes through: the index, or a priority map's of scores.
  bool has_words = false;
  bool has_values = false;
  napi_value returned = nullptr;
};

} // namespace avlmap

#endif
