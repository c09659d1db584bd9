// The trees of one addon instance, and so of one thread: their handles and their lifetime.
//
// JavaScript names a tree by a handle, which is a row of this table, and a serial, which changes when the row
// is freed. A stale pair matches nothing.
#ifndef AVLMAP_REGISTRY_H
#define AVLMAP_REGISTRY_H

#include <napi.h>

#include "../priorities.h"
#include "exchange.h"
#include "memory.h"

namespace avlmap {

// An index or a priority map. With neither it is empty.
struct Tree {
  explicit operator bool() const { return index || priorities; }

  void Destroy() const {
    avl_index_destroy(index);
    avl_priorities_destroy(priorities);
  }

  avl_index *index;
  avl_priorities *priorities;
};

class Registry {
public:
  // Gives `env` a registry, which lasts until the environment is torn down.
  static bool Install(napi_env env);

  // Null once the environment is being torn down.
  static Registry *Of(napi_env env) {
    void *registry = nullptr;
    napi_get_instance_data(env, &registry);
    return static_cast<Registry *>(registry);
  }

  const Tree *Find(uint32_t handle, uint32_t serial) const {
    return handle < row_count_ && rows_[handle].serial == serial && rows_[handle].tree ? &rows_[handle].tree
                                                                                       : nullptr;
  }

  // Keeps `tree` until it is released or `owner` is collected, and writes its handle and serial to the
  // exchange. With no memory it destroys `tree` and returns false.
  bool Adopt(Tree tree, napi_value owner);

  // Destroys the tree, unless the pair is stale.
  void Release(uint32_t handle, uint32_t serial);

  // Call last in any call that may have allocated or freed. It can destroy any tree whose owner is gone.
  void Settle() {
    size_t bytes = Footprint();
    if (bytes > reported_ + kSettleBytes || bytes + kSettleBytes < reported_) Report();
  }

  size_t trees() const { return trees_; }
  size_t bytes() const { return memory_.bytes(); }

  avl_config config;
  Exchange *exchange = nullptr; // Of the call in progress.
  bool hides_sharing = false;   // The runtime calls a SharedArrayBuffer an ArrayBuffer.

private:
  struct Row {
    Tree tree;
    napi_ref owner;
    uint32_t serial;
    uint32_t next_free;
  };

  static constexpr size_t kSettleBytes = size_t{256} << 10;
  static constexpr size_t kReferenceBytes = 160; // What the runtime spends on a weak reference, roughly.
  static constexpr uint32_t kSweepRows = 2048;   // More than can be adopted within kSettleBytes.
  static constexpr uint32_t kNoRow = UINT32_MAX;

  explicit Registry(napi_env env);
  ~Registry();

  size_t Footprint() const { return memory_.bytes() + trees_ * kReferenceBytes; }
  bool AddRow();
  void Sweep();
  void Report();

  napi_env env_;
  Row *rows_ = nullptr;
  uint32_t row_count_ = 0;
  uint32_t row_room_ = 0;
  uint32_t free_row_ = kNoRow;
  uint32_t swept_row_ = 0;
  size_t trees_ = 0;
  size_t reported_ = 0;
  Memory memory_;
};

} // namespace avlmap

#endif
