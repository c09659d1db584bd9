#include "allocator.h"

#include <stdlib.h>

void *avl_allocate(const avl_config *config, void *block, size_t old_size, size_t new_size) {
  if (config->resize) return config->resize(config->context, block, old_size, new_size);
  if (new_size) return realloc(block, new_size);
  free(block);
  return NULL;
}

void *avl_reallocate(avl_allocator *allocator, void *block, size_t old_size, size_t new_size) {
  if (old_size == new_size) return block;
  void *resized = avl_allocate(allocator->config, block, old_size, new_size);
  if (resized || !new_size) allocator->bytes += new_size - old_size;
  return resized;
}
