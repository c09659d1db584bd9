// The allocator behind every tree of one addon instance. Where it maps pages, small blocks come from slabs,
// large ones are mappings of their own, and those between come from malloc. Elsewhere all do.
#ifndef AVLMAP_MEMORY_H
#define AVLMAP_MEMORY_H

#include <cstddef>

#include "slabs.h"

namespace avlmap {

class Memory {
public:
  // As avl_config's `resize`.
  void *Resize(void *block, size_t old_size, size_t new_size) {
    void *resized = Reallocate(block, old_size, new_size);
    if (resized || !new_size) bytes_ += new_size - old_size;
    return resized;
  }

  size_t bytes() const { return bytes_; }

private:
  void *Reallocate(void *block, size_t old_size, size_t new_size);

  size_t bytes_ = 0;

#if defined(AVLMAP_MAPS_PAGES)
  void *Allocate(size_t size);
  void Free(void *block, size_t size);

  Slabs slabs_;
  size_t idle_ = 0; // Freed to malloc with their pages, and not yet asked for again.
#endif
};

} // namespace avlmap

#endif
