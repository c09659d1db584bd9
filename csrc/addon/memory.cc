#include "memory.h"

#include <cstdlib>
#include <cstring>

namespace avlmap {

#if defined(AVLMAP_MAPS_PAGES)

namespace {

constexpr size_t kHugePage = size_t{2} << 20;
// Blocks gain from being reused, because each fresh page costs a fault. Beyond this much, pages go back.
constexpr size_t kMostIdle = size_t{8} << 20;

} // namespace

void *Memory::Allocate(size_t size) {
  if (size <= Slabs::kLargest) return slabs_.Allocate(size);
  if (size < kHugePage) {
    idle_ -= size < idle_ ? size : idle_;
    return std::malloc(size);
  }
  // It can have huge pages where the system gives them to all. Asking for them gained a tenth at best, and in
  // a virtual machine the first touch of each stopped an insertion for 7 to 35 ms.
  return MapAligned(size, kHugePage);
}

void Memory::Free(void *block, size_t size) {
  if (size <= Slabs::kLargest) {
    slabs_.Free(block, size);
  } else if (size < kHugePage) {
    if (idle_ + size <= kMostIdle)
      idle_ += size;
    else
      DiscardPages(block, size);
    std::free(block);
  } else {
    munmap(block, size);
  }
}

void *Memory::Reallocate(void *block, size_t old_size, size_t new_size) {
  size_t less = old_size < new_size ? old_size : new_size, more = old_size + new_size - less;
  if (less >= kHugePage) {
    void *moved = mremap(block, old_size, new_size, MREMAP_MAYMOVE);
    return moved == MAP_FAILED ? nullptr : moved;
  }
  if (less && more <= Slabs::kLargest && more <= Slabs::BlockSize(less)) return block;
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
