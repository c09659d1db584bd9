#include "memory.h"

#include <cstdint>
#include <cstdlib>
#include <cstring>

#if defined(__GLIBC__)
#include <malloc.h>
#endif

// glibc learns to keep large freed blocks, so on Linux they are mapped directly. The sanitizers can only
// watch what comes from malloc.
#if defined(__linux__) && !defined(AVLMAP_SANITIZE)
#define AVLMAP_MAP_LARGE_BLOCKS
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace avlmap {
namespace {

void *ResizeSmall(void *block, size_t size) {
  if (size) return block ? std::realloc(block, size) : std::malloc(size);
  std::free(block);
  return nullptr;
}

#if defined(AVLMAP_MAP_LARGE_BLOCKS)

constexpr size_t kHugePage = size_t{2} << 20;

// Starts on a huge page's boundary, so that a search of a large map does not also miss the TLB.
void *MapHuge(size_t size) {
  size_t page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  size = (size + page - 1) / page * page;
  void *block = mmap(nullptr, size + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) return nullptr;
  char *start = static_cast<char *>(block);
  size_t lead = (kHugePage - reinterpret_cast<uintptr_t>(start) % kHugePage) % kHugePage;
  if (lead) munmap(start, lead);
  munmap(start + lead + size, kHugePage - lead);
  madvise(start + lead, size, MADV_HUGEPAGE);
  return start + lead;
}

// Smaller blocks gain from being reused: each fresh page costs a fault.
bool IsFromMalloc(size_t size) { return size < kHugePage; }

void *ResizeAny(void *block, size_t old_size, size_t new_size) {
  bool was_small = IsFromMalloc(old_size), is_small = IsFromMalloc(new_size);
  if (was_small == is_small) {
    if (is_small) return ResizeSmall(block, new_size);
    void *moved = mremap(block, old_size, new_size, MREMAP_MAYMOVE);
    return moved == MAP_FAILED ? nullptr : moved;
  }
  void *fresh = nullptr;
  if (new_size) {
    fresh = is_small ? std::malloc(new_size) : MapHuge(new_size);
    if (!fresh) return nullptr;
    if (old_size) std::memcpy(fresh, block, old_size < new_size ? old_size : new_size);
  }
  if (was_small)
    std::free(block);
  else
    munmap(block, old_size);
  return fresh;
}

#else

bool IsFromMalloc(size_t) { return true; }

void *ResizeAny(void *block, size_t, size_t new_size) { return ResizeSmall(block, new_size); }

#endif

} // namespace

void *Memory::Resize(void *block, size_t old_size, size_t new_size) {
  void *resized = ResizeAny(block, old_size, new_size);
  if (!resized && new_size) return nullptr;
  bytes_ += new_size - old_size;
  if (IsFromMalloc(old_size)) malloc_bytes_ -= old_size;
  if (IsFromMalloc(new_size)) malloc_bytes_ += new_size;
  if (malloc_bytes_ > malloc_peak_) malloc_peak_ = malloc_bytes_;
  return resized;
}

void Memory::Trim() {
  if (malloc_bytes_ > malloc_peak_ / 2 || malloc_peak_ - malloc_bytes_ < (size_t{8} << 20)) return;
  malloc_peak_ = malloc_bytes_;
#if defined(__GLIBC__)
  malloc_trim(0);
#endif
}

} // namespace avlmap
