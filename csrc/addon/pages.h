// Memory straight from the system. glibc keeps what is freed to it, and can only be asked to give back all of
// the process's free memory at once, so on Linux the addon maps its own. The sanitizers can only watch what
// comes from malloc.
#ifndef AVLMAP_PAGES_H
#define AVLMAP_PAGES_H

#if defined(__linux__) && !defined(AVLMAP_SANITIZE)
#define AVLMAP_MAPS_PAGES

#include <cstddef>
#include <cstdint>

#include <sys/mman.h>
#include <unistd.h>

namespace avlmap {

inline size_t PageSize() { return static_cast<size_t>(sysconf(_SC_PAGESIZE)); }

inline size_t WholePages(size_t size) { return (size + PageSize() - 1) / PageSize() * PageSize(); }

// Null if the system refuses. Mappings are placed downwards, so keeping the highest part lets them adjoin.
inline void *MapAligned(size_t size, size_t alignment) {
  size = WholePages(size);
  void *block = mmap(nullptr, size + alignment, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) return nullptr;
  char *start = static_cast<char *>(block);
  size_t lead = alignment - reinterpret_cast<uintptr_t>(start) % alignment;
  munmap(start, lead);
  if (lead < alignment) munmap(start + lead + size, alignment - lead);
  // Starting a child process would copy the page tables of every map. The mark stays on what is left after an
  // munmap, and mremap extends it to what it adds.
  madvise(start + lead, size, MADV_DONTFORK);
  return start + lead;
}

// Gives back the whole pages within a block whose contents are no longer needed.
inline void DiscardPages(void *block, size_t size) {
  size_t page = PageSize(), lead = (page - reinterpret_cast<uintptr_t>(block) % page) % page;
  if (size >= lead + page)
    madvise(static_cast<char *>(block) + lead, (size - lead) / page * page, MADV_DONTNEED);
}

inline void Unmap(void *block, size_t size) {
  if (munmap(block, size))
    DiscardPages(block, size); // The process may have no mapping to spare for the hole.
}

} // namespace avlmap

#endif
#endif
