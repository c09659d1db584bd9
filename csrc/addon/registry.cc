#include "registry.h"

#include <cstdlib>
#include <new>

namespace avlmap {
namespace {

void *ToPointer(uint32_t number) { return reinterpret_cast<void *>(static_cast<uintptr_t>(number)); }

uint32_t ToNumber(void *pointer) { return static_cast<uint32_t>(reinterpret_cast<uintptr_t>(pointer)); }

// Runtimes differ on whether deleting a reference cancels its finalizer, so this one holds no pointer.
void Finalize(napi_env env, void *handle, void *serial) {
  Registry *registry = Registry::Of(env);
  if (!registry) return;
  registry->Release(ToNumber(handle), ToNumber(serial));
  registry->Settle();
}

void LogMove(void *context, avl_slot from, avl_slot to) {
  Exchange *exchange = static_cast<Registry *>(context)->exchange;
  uint32_t count = exchange->move_count;
  if (count >= kMaxMoves) return; // Only for a caller that never empties the log.
  exchange->moves[2 * count] = from;
  exchange->moves[2 * count + 1] = to;
  exchange->move_count = count + 1;
}

} // namespace

Registry::Registry(napi_env env) : env_(env) {
  config.resize = [](void *context, void *block, size_t old_size, size_t new_size) {
    return static_cast<Registry *>(context)->memory_.Resize(block, old_size, new_size);
  };
  config.on_move = LogMove;
  config.context = this;
  config.kernel = avl_kernel_named(nullptr);
}

Registry::~Registry() {
  napi_set_instance_data(env_, nullptr, nullptr, nullptr);
  for (uint32_t handle = 0; handle < row_count_; handle++) Release(handle, rows_[handle].serial);
  std::free(rows_);
}

bool Registry::Install(napi_env env) {
  if (Of(env)) return true;
  Registry *registry = new (std::nothrow) Registry(env);
  if (!registry) return false;
  auto tear_down = [](void *self) { delete static_cast<Registry *>(self); };
  if (napi_set_instance_data(env, registry, nullptr, nullptr) == napi_ok &&
      napi_add_env_cleanup_hook(env, tear_down, registry) == napi_ok)
    return true;
  delete registry;
  return false;
}

bool Registry::AddRow() {
  if (row_count_ == row_room_) {
    if (row_room_ >= 1u << 27) return false;
    uint32_t room = row_room_ ? row_room_ * 2 : 64;
    void *rows = std::realloc(rows_, room * sizeof(Row));
    if (!rows) return false;
    rows_ = static_cast<Row *>(rows);
    row_room_ = room;
  }
  rows_[row_count_] = Row{{}, nullptr, 1, kNoRow};
  free_row_ = row_count_++;
  return true;
}

bool Registry::Adopt(Tree tree, napi_value owner) {
  if (free_row_ != kNoRow || AddRow()) {
    uint32_t handle = free_row_;
    Row &row = rows_[handle];
    if (napi_add_finalizer(env_, owner, ToPointer(handle), Finalize, ToPointer(row.serial), &row.owner) ==
        napi_ok) {
      free_row_ = row.next_free;
      row.tree = tree;
      trees_++;
      exchange->handle = handle;
      exchange->serial = row.serial;
      return true;
    }
  }
  tree.Destroy();
  return false;
}

void Registry::Release(uint32_t handle, uint32_t serial) {
  if (!Find(handle, serial)) return;
  Row row = rows_[handle];
  rows_[handle] = Row{{}, nullptr, serial + 1, free_row_};
  free_row_ = handle;
  trees_--;
  row.tree.Destroy();
  napi_delete_reference(env_, row.owner);
}

// Finalizers wait for the event loop to turn, but the collector clears a weak reference at once. Looking at a
// few whenever memory grows keeps a synchronous loop that drops maps from growing without bound.
void Registry::Sweep() {
  // A handle left open would keep its owner alive through the collection that Report may start.
  napi_handle_scope scope;
  if (napi_open_handle_scope(env_, &scope) != napi_ok) return;
  for (uint32_t rest = row_count_ < kSweepRows ? row_count_ : kSweepRows; rest; rest--) {
    if (++swept_row_ >= row_count_) swept_row_ = 0;
    const Row &row = rows_[swept_row_];
    napi_value owner = nullptr;
    if (row.tree && napi_get_reference_value(env_, row.owner, &owner) == napi_ok && !owner)
      Release(swept_row_, row.serial);
  }
  napi_close_handle_scope(env_, scope);
}

// Tells the collector what the trees hold, so that it runs even when the JavaScript heap is quiet.
void Registry::Report() {
  if (Footprint() > reported_) Sweep();
  int64_t change = static_cast<int64_t>(Footprint()) - static_cast<int64_t>(reported_), total;
  size_t before = reported_;
  reported_ = Footprint();
  // Taking back more than was reported aborts some runtimes, so a refused report must not count.
  if (napi_adjust_external_memory(env_, change, &total) != napi_ok) reported_ = before;
}

} // namespace avlmap
