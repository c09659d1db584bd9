/* The one way to the caller's allocator. Private to the core. */
#ifndef AVL_ALLOCATOR_H
#define AVL_ALLOCATOR_H

#include "index.h"

typedef struct {
  const avl_config *config;
  size_t bytes; /* Held through it. */
} avl_allocator;

/* Calls the allocator of `config`, or the C library's. `block` is NULL exactly when `old_size` is 0. */
void *avl_allocate(const avl_config *config, void *block, size_t old_size, size_t new_size);

/* The same, and counts the bytes. */
void *avl_reallocate(avl_allocator *allocator, void *block, size_t old_size, size_t new_size);

#endif
