// The allocator behind every tree of one addon instance.
#ifndef AVLMAP_MEMORY_H
#define AVLMAP_MEMORY_H

#include <cstddef>

namespace avlmap {

class Memory {
public:
  // As avl_config's `resize`.
  void *Resize(void *block, size_t old_size, size_t new_size);

  // After a large drop, asks malloc to give its free pages back to the system.
  void Trim();

  size_t bytes() const { return bytes_; }

private:
  size_t bytes_ = 0;
  size_t malloc_bytes_ = 0;
  size_t malloc_peak_ = 0;
};

} // namespace avlmap

#endif
