#include "slabs.h"

#if defined(AVLMAP_MAPS_PAGES)
namespace avlmap {
namespace {

bool IsPacked(size_t size) { return size <= Slabs::kLargestPacked; }

int BitsOf(size_t size) { return 32 - __builtin_clz(static_cast<unsigned>(size - 1)); }

// Sizes rise in steps of 16 up to 256, from there in eight steps to each doubling, and then by doubling.
int StepBits(size_t size) { return size <= 256 ? 4 : BitsOf(size) - (IsPacked(size) ? 4 : 0); }

size_t SlabBytes(size_t size) {
  return 8 * (IsPacked(size) ? Slabs::kLargestPacked : Slabs::BlockSize(size));
}

} // namespace

// The start of a slab. Slabs are aligned to their size, so a block's address leads here.
struct alignas(64) Slabs::Slab {
  Slab *next;
  Slab **link; // What points to this slab, or null if it is full and so in no list.
  void *freed; // A list of the freed blocks.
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

  // Where a freed block has the next of that list: in its first word; or if it has no pages, after the
  // header.
  void *&After(void *block, size_t size) {
    if (IsPacked(size)) return *static_cast<void **>(block);
    size_t offset = static_cast<size_t>(static_cast<char *>(block) - reinterpret_cast<char *>(this));
    return reinterpret_cast<void **>(this + 1)[offset / BlockSize(size)];
  }
};

size_t Slabs::BlockSize(size_t size) { return ((size - 1) | ((size_t{1} << StepBits(size)) - 1)) + 1; }

size_t Slabs::PagedClassOf(size_t size) {
  return static_cast<size_t>(BitsOf(size) - BitsOf(kLargestPacked) - 1);
}

size_t Slabs::ClassOf(size_t size) {
  if (!IsPacked(size)) return kPackedClasses + PagedClassOf(size);
  int bits = StepBits(size);
  return static_cast<size_t>(bits - 4) * 8 + ((size - 1) >> bits);
}

Slabs::~Slabs() {
  while (spare_count_) Unmap(spares_[--spare_count_], SlabBytes(kLargestPacked));
}

Slabs::Slab *Slabs::TakeEmpty(size_t size) {
  size_t bytes = SlabBytes(size);
  Slab *slab = IsPacked(size) && spare_count_ ? spares_[--spare_count_]
                                              : static_cast<Slab *>(MapAligned(bytes, bytes));
  if (!slab) return nullptr;
  if (!IsPacked(size)) madvise(slab, bytes, MADV_NOHUGEPAGE); // One would take in pages that no block uses.
  *slab = Slab{nullptr, nullptr, nullptr, IsPacked(size) ? sizeof(Slab) : BlockSize(size), 0};
  return slab;
}

void *Slabs::Allocate(size_t size) {
  Slab **list = &open_[ClassOf(size)], *slab = *list;
  if (!slab) {
    slab = TakeEmpty(size);
    if (!slab) return nullptr;
    slab->Join(list);
  }
  size = BlockSize(size);
  void *block = slab->freed;
  if (block) {
    slab->freed = slab->After(block, size);
  } else {
    block = reinterpret_cast<char *>(slab) + slab->cut;
    slab->cut += size;
  }
  slab->live++;
  if (!slab->freed && slab->cut + size > SlabBytes(size)) slab->Leave();
  return block;
}

void Slabs::Free(void *block, size_t size) {
  if (!IsPacked(size)) DiscardPages(block, WholePages(size));
  Slab *slab = reinterpret_cast<Slab *>(reinterpret_cast<uintptr_t>(block) & ~(SlabBytes(size) - 1));
  slab->After(block, size) = slab->freed;
  slab->freed = block;
  if (!slab->link) slab->Join(&open_[ClassOf(size)]);
  if (--slab->live) return;
  slab->Leave();
  if (IsPacked(size) && spare_count_ < kMostSpares)
    spares_[spare_count_++] = slab;
  else
    Unmap(slab, SlabBytes(size));
}

} // namespace avlmap
#endif
