// Small blocks, cut from mapped slabs that each hold one size. A slab goes back to the system when it
// empties.
#ifndef AVLMAP_SLABS_H
#define AVLMAP_SLABS_H

#include "pages.h"

#if defined(AVLMAP_MAPS_PAGES)
namespace avlmap {

class Slabs {
public:
  static constexpr size_t kLargest = size_t{32} << 10;

  // The size of the block that serves `size`, which is from 1 to kLargest.
  static size_t BlockSize(size_t size);

  Slabs() = default;
  Slabs(const Slabs &) = delete;
  // Every block must have been freed.
  ~Slabs();

  void *Allocate(size_t size);
  void Free(void *block, size_t size);

private:
  struct Slab;

  static constexpr size_t kSlabBytes = size_t{256} << 10;
  static constexpr size_t kMostSpares = 32; // Kept for reuse, because each fresh page costs a fault.
  static constexpr size_t kClasses = 16 + 7 * 8;

  Slab *TakeEmpty();
  void GiveUp(Slab *slab);

  Slab *open_[kClasses] = {}; // For each size, a list of the slabs that have room.
  Slab *spares_[kMostSpares] = {};
  size_t spare_count_ = 0;
};

} // namespace avlmap
#endif

#endif
