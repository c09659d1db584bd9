/* The one way to an index's allocator. Private to the core. */
#ifndef AVL_ALLOCATOR_H
#define AVL_ALLOCATOR_H

#include "run.h"

/* Calls the allocator of `config`, or the C library's. `block` is NULL exactly when `old_size` is 0. */
void *avl_allocate(const avl_config *config, void *block, size_t old_size, size_t new_size);

/* The same for a block that `index` holds, whose bytes it counts. */
void *avl_reallocate(avl_index *index, void *block, size_t old_size, size_t new_size);

#endif
