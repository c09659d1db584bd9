/* Sorting a list of keys. Private to the core. */
#ifndef AVL_SORT_H
#define AVL_SORT_H

#include "run.h"

typedef struct {
  uint64_t word;    /* The key, if it is a word. */
  uint32_t source;  /* Its position in the list. */
  uint32_t repeats; /* 1 if it equals the key before it. */
} avl_item;

static inline avl_key list_bytes(const avl_key_list *list, size_t i) {
  uint32_t start = i ? list->ends[i - 1] : 0, length = list->ends[i] - start;
  return (avl_key){0, length ? list->bytes + start : NULL, length};
}

/* Fills `items` with the two or more keys of `list` in order, equal ones as they came. `index` gives the
 * shape and the allocator. Returns false if there is no memory. */
bool avl_sort(avl_index *index, const avl_key_list *list, avl_item *items);

#endif
