// Blocks cut from mapped slabs that each hold one size. A slab goes back to the system when it empties.
//
// Small blocks are packed side by side. A larger one is whole pages: its size is a power of two, but only the
// pages that are used are resident, and they go back when it is freed. malloc would keep the page at each
// end.
#ifndef AVLMAP_SLABS_H
#define AVLMAP_SLABS_H

#include "pages.h"

#if defined(AVLMAP_MAPS_PAGES)
namespace avlmap {

class Slabs {
public:
  static constexpr size_t kLargestPacked = size_t{32} << 10;
  static constexpr size_t kPagedClasses = 3;
  static constexpr size_t kLargest = kLargestPacked << kPagedClasses;

  // The size of the block that serves `size`, which is from 1 to kLargest.
  static size_t BlockSize(size_t size);

  // For a size over kLargestPacked.
  static size_t PagedClassOf(size_t size);

  Slabs() = default;
  Slabs(const Slabs &) = delete;
  // Every block must have been freed.
  ~Slabs();

  void *Allocate(size_t size);
  void Free(void *block, size_t size);

private:
  struct Slab;

  static constexpr size_t kPackedClasses = 16 + 7 * 8;
  static constexpr size_t kMostSpares =
      32; // Of packed blocks. They are kept because each fresh page costs a fault.

  static size_t ClassOf(size_t size);
  Slab *TakeEmpty(size_t size);

  Slab *open_[kPackedClasses + kPagedClasses] = {}; // For each size, a list of the slabs that have room.
  Slab *spares_[kMostSpares] = {};
  size_t spare_count_ = 0;
};

} // namespace avlmap
#endif

#endif
