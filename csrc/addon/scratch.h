#ifndef AVLMAP_SCRATCH_H
#define AVLMAP_SCRATCH_H

#include "../index.h"

namespace avlmap {

// A block from the trees' allocator, for the length of a call.
class Scratch {
public:
  explicit Scratch(const avl_config &config) : config_(config) {}
  Scratch(const Scratch &) = delete;
  ~Scratch() {
    if (block_) config_.resize(config_.context, block_, size_, 0);
  }

  void *Allocate(size_t size) {
    size_ = size;
    return block_ = config_.resize(config_.context, nullptr, 0, size);
  }

private:
  const avl_config &config_;
  void *block_ = nullptr;
  size_t size_ = 0;
};

} // namespace avlmap

#endif
