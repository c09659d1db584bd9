/* The memory behind an index's nodes and runs. Private to the core. */
#ifndef AVL_STORAGE_H
#define AVL_STORAGE_H

#include "run.h"

/* Calls the index's allocator and keeps count of its bytes. `block` is NULL exactly when `old_size` is 0. */
void *avl_storage_resize(avl_index *index, void *block, size_t old_size, size_t new_size);

/* Makes room for `nodes` nodes and their runs. */
bool avl_storage_reserve(avl_index *index, uint32_t nodes);

/* Doubles the capacity of the only run, or allocates it. */
bool avl_storage_widen(avl_index *index);

/* Makes the run of `node` empty. */
void avl_storage_blank(avl_index *index, uint32_t node);

/* Gives back room that the nodes no longer need. */
void avl_storage_trim(avl_index *index);

#endif
