/* Finding a key's place: down the tree to a node, then along its run. Private to the core. */
#ifndef AVL_SEARCH_H
#define AVL_SEARCH_H

#include "run.h"

/* The node whose run holds `key`, or would. */
uint32_t avl_search_descend(const avl_index *index, const avl_key *key);

/* Whether avl_search_descend would return `node`, which may be any number. */
bool avl_search_covers(const avl_index *index, uint32_t node, const avl_key *key);

/* The place of `key` in the run of `node`. */
avl_place avl_search_run(const avl_index *index, uint32_t node, const avl_key *key);

static inline avl_place avl_search(const avl_index *index, const avl_key *key) {
  return avl_search_run(index, avl_search_descend(index, key), key);
}

#define AVL_LOCKSTEP 16

/* avl_search_descend for up to AVL_LOCKSTEP keys at once. Also starts fetching their runs. */
void avl_search_descend_many(const avl_index *index, const avl_key *keys, size_t count, uint32_t *nodes);

#endif
