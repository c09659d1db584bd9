#include "slabs.h"

#if defined(AVLMAP_MAPS_PAGES)
namespace avlmap {

// The start of a slab. Slabs are aligned to their size, so a block's address leads here.
struct alignas(64) Slabs::Slab {
  Slab *next;
  Slab **link; // What points to this slab, or null if it is full and so in no list.
  void *freed; // A list through the first word of each freed block.
  size_t cut;  // Bytes from here on have never been used.
  size_t live;

  void Join(Slab **list) {
    next = *list;
    if (next) next->link = &next;
    link = list;
    *list = this;
  }

  void Leave() {
    if (next) next->link = link;
    *link = next;
    link = nullptr;
  }
};

namespace {

// Sizes rise in steps of 16 up to 256, and from there in eight steps to each doubling.
int StepBits(size_t size) { return size <= 256 ? 4 : 28 - __builtin_clz(static_cast<unsigned>(size - 1)); }

size_t ClassOf(size_t size) {
  int bits = StepBits(size);
  return static_cast<size_t>(bits - 4) * 8 + ((size - 1) >> bits);
}

} // namespace

size_t Slabs::BlockSize(size_t size) { return ((size - 1) | ((size_t{1} << StepBits(size)) - 1)) + 1; }

Slabs::~Slabs() {
  while (spare_count_) munmap(spares_[--spare_count_], kSlabBytes);
}

Slabs::Slab *Slabs::TakeEmpty() {
  Slab *slab =
      spare_count_ ? spares_[--spare_count_] : static_cast<Slab *>(MapAligned(kSlabBytes, kSlabBytes));
  if (slab) *slab = Slab{nullptr, nullptr, nullptr, sizeof(Slab), 0};
  return slab;
}

void Slabs::GiveUp(Slab *slab) {
  if (spare_count_ < kMostSpares)
    spares_[spare_count_++] = slab;
  else if (munmap(slab, kSlabBytes)) // The process may have no mapping to spare for the hole.
    DiscardPages(slab, kSlabBytes);
}

void *Slabs::Allocate(size_t size) {
  Slab **list = &open_[ClassOf(size)], *slab = *list;
  if (!slab) {
    slab = TakeEmpty();
    if (!slab) return nullptr;
    slab->Join(list);
  }
  size = BlockSize(size);
  void *block = slab->freed;
  if (block) {
    slab->freed = *static_cast<void **>(block);
  } else {
    block = reinterpret_cast<char *>(slab) + slab->cut;
    slab->cut += size;
  }
  slab->live++;
  if (!slab->freed && slab->cut + size > kSlabBytes) slab->Leave();
  return block;
}

void Slabs::Free(void *block, size_t size) {
  Slab *slab = reinterpret_cast<Slab *>(reinterpret_cast<uintptr_t>(block) & ~(kSlabBytes - 1));
  *static_cast<void **>(block) = slab->freed;
  slab->freed = block;
  if (!slab->link) slab->Join(&open_[ClassOf(size)]);
  if (--slab->live) return;
  slab->Leave();
  GiveUp(slab);
}

} // namespace avlmap
#endif
