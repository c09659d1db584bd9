// These are plain Node-API callbacks. On the hot path a wrapper object, or even a return value, would cost as
// much as the search.
#include "operations.h"

#include "call.h"
#include "load.h"

namespace avlmap {
namespace {

// ---- Lifetime ----

bool ReadOwner(Call &call, napi_value *owner) {
  napi_valuetype type = napi_undefined;
  *owner = call.Argument();
  napi_typeof(call.env, *owner, &type);
  return type == napi_object || call.Reject("The owner must be an object");
}

void Adopt(Call &call, avl_index *index, napi_value owner) {
  if (call.Succeeded(index && call.registry->Adopt(index, owner) ? AVL_OK : AVL_NO_MEMORY))
    call.registry->Settle();
}

void Create(Call &call) {
  napi_value owner;
  if (ReadOwner(call, &owner))
    Adopt(call, avl_index_create(&call.registry->config, call.io->mode ? AVL_BYTES : AVL_WORDS), owner);
}

void Copy(Call &call) {
  napi_value owner;
  if (ReadOwner(call, &owner)) Adopt(call, avl_index_copy(call.index), owner);
}

void Clear(Call &call) {
  avl_index_clear(call.index);
  call.registry->Settle();
}

void Destroy(Call &call) {
  call.registry->Release(call.io->handle, call.io->serial);
  call.registry->Settle();
}

// ---- Single keys ----

void Find(Call &call) {
  avl_key key;
  if (!call.ReadKey(&key)) return;
  uint32_t hint;
  avl_slot slot = avl_index_find(call.index, &key, &hint);
  call.io->result = slot == AVL_NO_SLOT ? ~hint : slot;
}

template <bool kNear> void Insert(Call &call) {
  avl_key key;
  if (!call.ReadKey(&key)) return;
  avl_slot slot;
  avl_status status = kNear ? avl_index_insert_near(call.index, &key, call.io->from, &slot)
                            : avl_index_insert(call.index, &key, &slot);
  if (!call.Succeeded(status)) return;
  call.io->result = status == AVL_OK ? slot : ~slot;
  call.registry->Settle();
}

void Removed(Call &call, size_t count) {
  call.io->result = static_cast<uint32_t>(count);
  call.io->slot_limit = avl_index_slot_limit(call.index);
  call.registry->Settle();
}

void Remove(Call &call) {
  avl_key key;
  if (call.ReadKey(&key)) Removed(call, avl_index_remove(call.index, &key));
}

void RemoveFrom(Call &call) {
  avl_traverser at;
  avl_traverser_on_slot(&at, call.index, call.io->from);
  Removed(call, avl_index_remove_from(call.index, &at, call.io->count));
}

void Rank(Call &call) {
  avl_key key;
  if (call.ReadKey(&key)) call.io->result = avl_index_rank(call.index, &key, call.io->mode & kInclusive);
}

// As Rank, less the rank of the entry in slot `from`.
void RankFrom(Call &call) {
  avl_key key;
  avl_traverser at;
  if (!call.ReadKey(&key)) return;
  avl_traverser_on_slot(&at, call.index, call.io->from);
  call.io->result = avl_index_rank(call.index, &key, call.io->mode & kInclusive) - avl_traverser_rank(&at);
}

// ---- Reading in order ----

avl_direction Direction(const Call &call) { return call.io->mode & kReverse ? AVL_BACKWARD : AVL_FORWARD; }

void Read(Call &call, avl_traverser *from) {
  Exchange *io = call.io;
  uint32_t count = io->count, at = io->at;
  if (count > kWindow || at > kWindowSpace - count) {
    call.Reject("The window lies outside the exchange");
    return;
  }
  uint64_t words[kWindow];
  count = avl_traverser_read(from, Direction(call), count, io->slots + at, call.has_words ? words : nullptr);
  double *numbers = io->numbers + at;
  if (call.has_words)
    for (size_t i = 0; i < count; i++) numbers[i] = WordToNumber(words[i]);
  io->result = count;
}

// Writes, just ahead of the window, the entry that a read from `first` leaves behind it. A read that finds
// nothing has left the whole tree behind, so then that is the last entry in its direction.
bool ReadBehind(Call &call, avl_traverser first, bool is_on) {
  Exchange *io = call.io;
  uint32_t at = io->at - 1;
  if (at >= kWindowSpace) return call.Reject("The window lies outside the exchange");
  bool is_forward = Direction(call) == AVL_FORWARD;
  if (is_on)
    avl_traverser_step(&first, is_forward ? AVL_BACKWARD : AVL_FORWARD);
  else
    avl_traverser_at(&first, call.index, is_forward ? avl_index_size(call.index) - 1 : 0);
  uint64_t word;
  if (!avl_traverser_read(&first, AVL_FORWARD, 1, io->slots + at, &word))
    io->slots[at] = AVL_NO_SLOT;
  else if (call.has_words)
    io->numbers[at] = WordToNumber(word);
  return true;
}

void ReadFrom(Call &call) {
  avl_key key;
  if (!call.ReadKey(&key)) return;
  avl_traverser at;
  bool is_on = avl_traverser_seek(&at, call.index, &key, Direction(call), call.io->mode & kInclusive);
  if (!(call.io->mode & kBehind) || ReadBehind(call, at, is_on)) Read(call, &at);
}

void ReadAt(Call &call) {
  avl_traverser at;
  bool is_on = avl_traverser_at(&at, call.index, call.io->from);
  if (!(call.io->mode & kBehind) || ReadBehind(call, at, is_on)) Read(call, &at);
}

void ReadAfter(Call &call) {
  avl_traverser at;
  avl_traverser_on_slot(&at, call.index, call.io->from);
  avl_traverser_step(&at, Direction(call));
  Read(call, &at);
}

// Returns the keys of up to `count` entries from slot `from` on, as a string of one code unit a byte. Each
// follows three bytes of length, which start at its mark.
void KeyOf(Call &call) {
  constexpr size_t kEnough = 16384, kLengthBytes = 3;
  Exchange *io = call.io;
  avl_traverser at;
  uint32_t count, done = 0;
  if (!call.ReadCount(&count)) return;
  if (call.has_words || !avl_traverser_on_slot(&at, call.index, io->from)) {
    call.Reject("No entry with a byte key has this slot");
    return;
  }
  size_t used = 0;
  do {
    uint8_t *out = io->bytes + used;
    size_t room = kKeySpace - kLengthBytes - used,
           length = avl_traverser_bytes(&at, out + kLengthBytes, room);
    if (length > room) break;
    out[0] = static_cast<uint8_t>(length >> 16);
    out[1] = static_cast<uint8_t>(length >> 8);
    out[2] = static_cast<uint8_t>(length);
    io->marks[done++] = static_cast<uint32_t>(used);
    used += kLengthBytes + length;
  } while (done < count && used < kEnough && avl_traverser_step(&at, AVL_FORWARD));
  io->result = done;
  if (napi_create_string_latin1(call.env, reinterpret_cast<char *>(io->bytes), used, &call.returned) !=
      napi_ok)
    call.Succeeded(AVL_NO_MEMORY);
}

// ---- Batches ----

void FindMany(Call &call) {
  avl_key keys[kWindow];
  uint32_t count;
  if (call.ReadBatch(keys, &count)) avl_index_find_many(call.index, keys, count, call.io->slots);
}

void InsertMany(Call &call) {
  avl_key keys[kWindow];
  uint32_t count;
  if (!call.ReadBatch(keys, &count)) return;
  bool inserted[kWindow];
  auto note = [](void *context, size_t start, size_t length, const avl_slot *slots) {
    Exchange *io = static_cast<Exchange *>(context);
    uint32_t moves = io->move_count;
    for (size_t i = 0; i < length; i++) {
      io->slots[start + i] = slots[i];
      io->marks[start + i] = moves;
    }
  };
  if (!call.Succeeded(avl_index_insert_stretches(call.index, keys, count, inserted, note, call.io))) return;
  uint32_t *slots = call.io->slots;
  for (size_t i = 0, end = count; i < end; i++) slots[i] ^= inserted[i] - 1u;
  call.registry->Settle();
}

void RemoveMany(Call &call) {
  avl_key keys[kWindow];
  uint32_t count;
  if (call.ReadBatch(keys, &count)) Removed(call, avl_index_remove_many(call.index, keys, count));
}

// Packs the strings joined in the argument into the exchange's bytes, and makes the marks their ends there.
void PackMany(Call &call) {
  avl_key keys[kWindow];
  uint32_t count;
  if (!call.ReadByteKeys(keys, &count, true)) return;
  for (uint32_t i = 0, end = 0; i < count; i++)
    call.io->marks[i] = end += static_cast<uint32_t>(keys[i].length);
}

// ---- Inspection ----

void Stats(Call &call) {
  avl_stats stats = avl_index_stats(call.index);
  double *out = call.io->numbers;
  out[0] = stats.size;
  out[1] = stats.nodes;
  out[2] = stats.height;
  out[3] = static_cast<double>(stats.rotations);
  out[4] = static_cast<double>(stats.bytes);
}

void Verify(Call &call) {
  const char *fault = avl_index_verify(call.index);
  if (fault) napi_create_string_utf8(call.env, fault, NAPI_AUTO_LENGTH, &call.returned);
}

// For tests and benchmarks: how many trees are alive in this thread, and their bytes.
void Census(Call &call) {
  call.io->numbers[0] = static_cast<double>(call.registry->trees());
  call.io->numbers[1] = static_cast<double>(call.registry->bytes());
}

// For tests and benchmarks: picks the search kernel of trees made from now on. Returns whether it exists.
void UseKernel(Call &call) {
  char name[16];
  if (napi_get_value_string_utf8(call.env, call.Argument(), name, sizeof name, nullptr) != napi_ok) {
    call.Reject("The kernel's name must be a string");
    return;
  }
  avl_kernel kernel = avl_kernel_named(name);
  if (kernel) call.registry->config.kernel = kernel;
  napi_get_boolean(call.env, kernel != nullptr, &call.returned);
}

template <void (*kOperation)(Call &), bool kOnTree = true>
napi_value Enter(napi_env env, napi_callback_info info) {
  Call call(env, info);
  if (!call.registry)
    napi_throw_error(env, "ERR_AVL_DESTROYED", "The thread is shutting down");
  else if (!kOnTree || call.FindIndex())
    kOperation(call);
  return call.returned;
}

constexpr struct {
  const char *name;
  napi_callback callback;
} kOperations[] = {
    {"create", Enter<Create, false>},
    {"copy", Enter<Copy>},
    {"clear", Enter<Clear>},
    {"destroy", Enter<Destroy>},
    {"find", Enter<Find>},
    {"insert", Enter<Insert<false>>},
    {"insertNear", Enter<Insert<true>>},
    {"remove", Enter<Remove>},
    {"removeFrom", Enter<RemoveFrom>},
    {"rank", Enter<Rank>},
    {"rankFrom", Enter<RankFrom>},
    {"readFrom", Enter<ReadFrom>},
    {"readAt", Enter<ReadAt>},
    {"readAfter", Enter<ReadAfter>},
    {"keyOf", Enter<KeyOf>},
    {"findMany", Enter<FindMany>},
    {"insertMany", Enter<InsertMany>},
    {"removeMany", Enter<RemoveMany>},
    {"packMany", Enter<PackMany>},
    {"load", Enter<Load>},
    {"stats", Enter<Stats>},
    {"verify", Enter<Verify>},
    {"census", Enter<Census, false>},
    {"useKernel", Enter<UseKernel, false>},
};

} // namespace

Napi::Object BindOperations(Napi::Env env, Napi::Value view, Exchange *exchange) {
  // Each function keeps the memory alive through a property that cannot be deleted. A reference from here
  // would instead keep the view's whole realm alive, which under jest is one for each test file.
  napi_property_descriptor keep = {"exchange", nullptr, nullptr,      nullptr,
                                   nullptr,    view,    napi_default, nullptr};
  napi_value operations;
  if (napi_create_object(env, &operations) != napi_ok) return {};
  for (const auto &operation : kOperations) {
    napi_property_descriptor member = {operation.name, nullptr, nullptr,         nullptr,
                                       nullptr,        nullptr, napi_enumerable, nullptr};
    if (napi_create_function(env, operation.name, NAPI_AUTO_LENGTH, operation.callback, exchange,
                             &member.value) != napi_ok ||
        napi_define_properties(env, member.value, 1, &keep) != napi_ok ||
        napi_define_properties(env, operations, 1, &member) != napi_ok)
      return {};
  }
  return Napi::Object(env, operations);
}

} // namespace avlmap
