#include "memory.h"

#include <cstdlib>
#include <cstring>

namespace avlmap {

#if defined(AVLMAP_MAPS_PAGES)

namespace {

constexpr size_t kHugePage = size_t{2} << 20;
constexpr size_t kMostIdle = size_t{2} << 20; // In one list.

// Whether a block of the one size can serve the other without being copied.
bool CanRefit(size_t a, size_t b) {
  if (a > Slabs::kLargest || b > Slabs::kLargest) return a > Slabs::kLargest && b > Slabs::kLargest;
  return a && b && Slabs::BlockSize(a) == Slabs::BlockSize(b);
}

// Null if the system refuses. Afterwards no page beyond the new size is resident.
void *Refit(void *block, size_t old_size, size_t new_size) {
  if (old_size > Slabs::kLargest) {
    void *moved = mremap(block, old_size, new_size, MREMAP_MAYMOVE);
    return moved == MAP_FAILED ? nullptr : moved;
  }
  if (old_size > Slabs::kLargestPacked && new_size < old_size)
    DiscardPages(static_cast<char *>(block) + new_size, WholePages(old_size) - new_size);
  return block;
}

} // namespace

// The start of an idle block.
struct Memory::Idle {
  Idle *next;
  size_t size;
  size_t listed; // The bytes of this block and of those after it.
};

Memory::~Memory() {
  for (Idle *&list : idle_) {
    while (Idle *idle = list) {
      list = idle->next;
      Release(idle, idle->size);
    }
  }
}

Memory::Idle *&Memory::IdleFor(size_t size) {
  return idle_[size > Slabs::kLargest ? Slabs::kPagedClasses : Slabs::PagedClassOf(size)];
}

void *Memory::Allocate(size_t size) {
  if (size > Slabs::kLargestPacked && size < kHugePage && IdleFor(size)) {
    Idle *idle = IdleFor(size), *next = idle->next;
    void *block = Refit(idle, idle->size, size);
    if (block) IdleFor(size) = next;
    return block;
  }
  if (size <= Slabs::kLargest) return slabs_.Allocate(size);
  // It can have huge pages where the system gives them to all. Asking for them was 1.1 times as fast at best,
  // and in a virtual machine the first touch of each stopped an insertion for 7 to 35 ms.
  return MapAligned(size, size < kHugePage ? PageSize() : kHugePage);
}

void Memory::Free(void *block, size_t size) {
  if (size <= Slabs::kLargestPacked) return slabs_.Free(block, size);
  Idle *&list = IdleFor(size);
  size_t listed = size + (list ? list->listed : 0);
  if (listed > kMostIdle) return Release(block, size);
  *static_cast<Idle *>(block) = Idle{list, size, listed};
  list = static_cast<Idle *>(block);
}

void Memory::Release(void *block, size_t size) {
  if (size <= Slabs::kLargest)
    slabs_.Free(block, size);
  else
    Unmap(block, size);
}

void *Memory::Reallocate(void *block, size_t old_size, size_t new_size) {
  if (CanRefit(old_size, new_size)) return Refit(block, old_size, new_size);
  size_t less = old_size < new_size ? old_size : new_size;
  void *fresh = nullptr;
  if (new_size) {
    fresh = Allocate(new_size);
    if (!fresh) return nullptr;
    if (less) std::memcpy(fresh, block, less);
  }
  if (old_size) Free(block, old_size);
  return fresh;
}

#else

void *Memory::Reallocate(void *block, size_t, size_t new_size) {
  if (new_size) return std::realloc(block, new_size);
  std::free(block);
  return nullptr;
}

#endif

} // namespace avlmap
