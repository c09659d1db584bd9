// These are plain Node-API callbacks. On the hot path a wrapper object, or even a return value, would cost as
// much as the search.
#include "operations.h"

#include "call.h"
#include "load.h"
#include "priorities.h"
#include "random.h"
#include "reads.h"
#include "string_values.h"

namespace avlmap {
namespace {

// ---- Lifetime ----

bool ReadOwner(Call &call, napi_value *owner) {
  napi_valuetype type = napi_undefined;
  *owner = call.argument;
  napi_typeof(call.env, *owner, &type);
  return type == napi_object || call.Reject("The owner must be an object");
}

void Adopt(Call &call, Tree tree, napi_value owner) {
  if (call.Succeeded(tree && call.registry->Adopt(tree, owner) ? AVL_OK : AVL_NO_MEMORY))
    call.registry->Settle();
}

Tree NewTree(const avl_config *config, uint32_t shape) {
  if (shape < kPrioritiesByArrival)
    return {avl_index_create(config, shape == kBytes ? AVL_BYTES : AVL_WORDS), nullptr};
  uint64_t secret[2];
  FillSecret(secret);
  return {nullptr,
          avl_priorities_create(
              config, shape == kPrioritiesByMember ? AVL_TIES_BY_MEMBER : AVL_TIES_BY_ARRIVAL, secret)};
}

void Create(Call &call) {
  napi_value owner;
  if (ReadOwner(call, &owner)) Adopt(call, NewTree(&call.registry->config, call.io->mode), owner);
}

void Copy(Call &call) {
  napi_value owner;
  if (!ReadOwner(call, &owner)) return;
  Adopt(call,
        call.index ? Tree{avl_index_copy(call.index), nullptr}
                   : Tree{nullptr, avl_priorities_copy(call.priorities)},
        owner);
}

void Clear(Call &call) {
  if (call.index)
    avl_index_clear(call.index);
  else
    avl_priorities_clear(call.priorities);
  call.registry->Settle();
}

void KeepValues(Call &call) {
  uint32_t mode = call.io->mode;
  if (!(mode == kKeepsStrings ? avl_index_keep_blobs(call.index) : avl_index_keep_values(call.index, mode)))
    call.Reject("Only an empty tree can change its values");
  call.registry->Settle();
}

void Destroy(Call &call) {
  call.registry->Release(call.io->handle, call.io->serial);
  call.registry->Settle();
}

// ---- Single keys ----

// With kWithEntry it gives the value's word too. So it does with kWithString, and returns the value if that
// is a string.
template <bool kWithString> void Find(Call &call) {
  avl_key key;
  if (!call.ReadKey(&key)) return;
  uint32_t hint;
  avl_slot slot = avl_index_find(call.index, &key, &hint);
  call.io->result = slot == AVL_NO_SLOT ? ~hint : slot;
  if (!call.has_values || !(kWithString || call.io->mode & kWithEntry)) return;
  avl_index_read_values(call.index, &slot, 1, call.io->values);
  if (kWithString && avl_is_blob(call.io->values[0])) ReturnString(call, slot);
}

// Gives the entry in `slot` the value in `row`, and leaves its old one there.
void SwapValue(const Call &call, avl_slot slot, size_t row) {
  uint64_t value = call.io->values[row];
  avl_index_read_values(call.index, &slot, 1, &call.io->values[row]);
  avl_index_write_values(call.index, &slot, 1, &value);
}

// A new entry gets the first row's value. One that was there leaves its own in that row, and with kOverwrite
// gets the other.
void PassValue(const Call &call, avl_slot slot, bool is_new) {
  if (is_new)
    avl_index_write_values(call.index, &slot, 1, call.io->values);
  else if (call.io->mode & kOverwrite)
    SwapValue(call, slot, 0);
  else
    avl_index_read_values(call.index, &slot, 1, call.io->values);
}

template <bool kNear> void Insert(Call &call) {
  avl_key key;
  if (!call.ReadKey(&key)) return;
  avl_slot slot;
  avl_status status = kNear ? avl_index_insert_near(call.index, &key, call.io->from, &slot)
                            : avl_index_insert(call.index, &key, &slot);
  if (!call.Succeeded(status)) return;
  if (call.has_values) PassValue(call, slot, status == AVL_OK);
  call.io->result = status == AVL_OK ? slot : ~slot;
  call.registry->Settle();
}

void Remove(Call &call) {
  avl_key key;
  if (call.ReadKey(&key)) call.Removed(avl_index_remove(call.index, &key));
}

void RemoveFrom(Call &call) {
  avl_traverser at = call.OnSlot();
  call.Removed(avl_index_remove_from(call.index, &at, call.io->count));
}

void Rank(Call &call) {
  avl_key key;
  if (call.ReadKey(&key)) call.io->result = avl_index_rank(call.index, &key, call.io->mode & kInclusive);
}

// Of the entry in slot `from`.
uint32_t RankOfSlot(const Call &call) {
  avl_traverser at = call.OnSlot();
  return avl_traverser_rank(&at);
}

void RankOf(Call &call) { call.io->result = RankOfSlot(call); }

// As Rank, less that.
void RankFrom(Call &call) {
  avl_key key;
  if (!call.ReadKey(&key)) return;
  call.io->result = avl_index_rank(call.index, &key, call.io->mode & kInclusive) - RankOfSlot(call);
}

// ---- Values ----

void ReadValues(Call &call) {
  uint32_t count;
  if (call.ReadCount(&count)) avl_index_read_values(call.index, call.io->slots, count, call.io->values);
}

void WriteValues(Call &call) {
  uint32_t count;
  if (call.ReadCount(&count)) avl_index_write_values(call.index, call.io->slots, count, call.io->values);
  call.registry->Settle();
}

// Of the entries in the first two slots.
void SwapValues(Call &call) { avl_index_swap_values(call.index, call.io->slots[0], call.io->slots[1]); }

// ---- Batches ----

void FindMany(Call &call) {
  avl_key keys[kWindow];
  uint32_t count;
  if (call.ReadBatch(keys, &count)) avl_index_find_many(call.index, keys, count, call.io->slots);
}

struct Insertion {
  const Call &call;
  size_t visited;
};

void NoteInserted(void *context, size_t start, size_t length, const avl_slot *slots) {
  Insertion &insertion = *static_cast<Insertion *>(context);
  Exchange *io = insertion.call.io;
  uint32_t moves = io->move_count;
  for (size_t i = 0; i < length; i++) {
    io->slots[start + i] = slots[i];
    io->marks[start + i] = moves;
    if (insertion.call.has_values) SwapValue(insertion.call, slots[i], start + i);
  }
  insertion.visited = start + length;
}

// Each key takes the value in its row, and leaves its old one there. The result is how many have, also after
// a failure. The core has then removed the new ones again, and the rest is for the caller to undo.
void InsertMany(Call &call) {
  avl_key keys[kWindow];
  uint32_t count;
  if (!call.ReadBatch(keys, &count)) return;
  bool inserted[kWindow];
  Insertion insertion = {call, 0};
  avl_status status = avl_index_insert_stretches(call.index, keys, count, inserted, NoteInserted, &insertion);
  uint32_t *slots = call.io->slots;
  for (size_t i = 0, end = insertion.visited; i < end; i++) slots[i] ^= inserted[i] - 1u;
  call.io->result = static_cast<uint32_t>(insertion.visited);
  if (call.Succeeded(status)) call.registry->Settle();
}

void RemoveMany(Call &call) {
  avl_key keys[kWindow];
  uint32_t count;
  if (call.ReadBatch(keys, &count)) call.Removed(avl_index_remove_many(call.index, keys, count));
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
  avl_stats stats = call.index ? avl_index_stats(call.index) : avl_priorities_stats(call.priorities);
  double *out = call.io->numbers;
  out[0] = stats.size;
  out[1] = stats.nodes;
  out[2] = stats.height;
  out[3] = static_cast<double>(stats.rotations);
  out[4] = static_cast<double>(stats.bytes);
}

void Verify(Call &call) {
  const char *fault = call.index ? avl_index_verify(call.index) : avl_priorities_verify(call.priorities);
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
  if (napi_get_value_string_utf8(call.env, call.argument, name, sizeof name, nullptr) != napi_ok) {
    call.Reject("The kernel's name must be a string");
    return;
  }
  avl_kernel kernel = avl_kernel_named(name);
  if (kernel) call.registry->config.kernel = kernel;
  napi_get_boolean(call.env, kernel != nullptr, &call.returned);
}

template <void (*kOperation)(Call &), Takes kTakes = kIndex>
napi_value Enter(napi_env env, napi_callback_info info) {
  Call call(env, info);
  if (!call.registry)
    napi_throw_error(env, "ERR_AVL_DESTROYED", "The thread is shutting down");
  else if (kTakes == kNothing || call.FindTree(kTakes))
    kOperation(call);
  return call.returned;
}

constexpr struct {
  const char *name;
  napi_callback callback;
} kOperations[] = {
    {"create", Enter<Create, kNothing>},
    {"copy", Enter<Copy, kEither>},
    {"clear", Enter<Clear, kEither>},
    {"destroy", Enter<Destroy, kEither>},
    {"keepValues", Enter<KeepValues>},
    {"find", Enter<Find<false>>},
    {"get", Enter<Find<true>>},
    {"insert", Enter<Insert<false>>},
    {"insertNear", Enter<Insert<true>>},
    {"remove", Enter<Remove>},
    {"removeFrom", Enter<RemoveFrom>},
    {"rank", Enter<Rank>},
    {"rankOf", Enter<RankOf, kEither>},
    {"rankFrom", Enter<RankFrom>},
    {"readFrom", Enter<ReadFrom>},
    {"readAt", Enter<ReadAt, kEither>},
    {"readAfter", Enter<ReadAfter, kEither>},
    {"pop", Enter<Pop, kEither>},
    {"readKeys", Enter<ReadKeys, kEither>},
    {"makeText", Enter<MakeText, kNothing>},
    {"readValues", Enter<ReadValues>},
    {"writeValues", Enter<WriteValues>},
    {"swapValues", Enter<SwapValues>},
    {"insertString", Enter<InsertString>},
    {"writeString", Enter<WriteString>},
    {"readStrings", Enter<ReadStrings>},
    {"findMany", Enter<FindMany>},
    {"insertMany", Enter<InsertMany>},
    {"removeMany", Enter<RemoveMany>},
    {"packMany", Enter<PackMany>},
    {"load", Enter<Load>},
    {"setMember", Enter<SetMember, kPriorities>},
    {"findMember", Enter<FindMember, kPriorities>},
    {"removeMember", Enter<RemoveMember, kPriorities>},
    {"rankScore", Enter<RankScore, kPriorities>},
    {"rankEntry", Enter<RankEntry, kPriorities>},
    {"removeEntries", Enter<RemoveEntries, kPriorities>},
    {"stats", Enter<Stats, kEither>},
    {"verify", Enter<Verify, kEither>},
    {"census", Enter<Census, kNothing>},
    {"useKernel", Enter<UseKernel, kNothing>},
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
