// The allocator behind every tree of one addon instance. Where it maps pages, blocks of up to 256 KiB come
// from slabs, and larger ones are mappings of their own. Elsewhere all come from malloc.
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

#if defined(AVLMAP_MAPS_PAGES)
  ~Memory();
#endif

private:
  void *Reallocate(void *block, size_t old_size, size_t new_size);

  size_t bytes_ = 0;

#if defined(AVLMAP_MAPS_PAGES)
  struct Idle;

  Idle *&IdleFor(size_t size);
  void *Allocate(size_t size);
  void Free(void *block, size_t size);
  void Release(void *block, size_t size);

  Slabs slabs_;
  // Each fresh page costs a fault, so a few freed blocks of whole pages keep theirs. There is a list for each
  // such size of slab, and one for mappings.
  Idle *idle_[Slabs::kPagedClasses + 1] = {};
#endif
};

} // namespace avlmap

#endif
