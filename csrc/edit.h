/* Adding and removing entries at a known place, splitting and joining runs. Private to the core. */
#ifndef AVL_EDIT_H
#define AVL_EDIT_H

#include "run.h"

/* Adds an entry at `place`, even beside an equal one, and whatever the size. */
avl_status avl_edit_add(avl_index *index, avl_place place, const avl_key *key, avl_slot *slot);

/* Finishes a find-or-insert whose search ended at `place`. */
static inline avl_status avl_edit_insert(avl_index *index, avl_place place, const avl_key *key,
                                         avl_slot *slot) {
  if (!place.found) return index->size == AVL_MAX_ENTRIES ? AVL_LIMIT : avl_edit_add(index, place, key, slot);
  *slot = run_slot(index, place.node, place.position);
  return AVL_EXISTS;
}

/* Adds keys to the run at the `side` end of the index, or to a new one there. The `*count` keys lie beyond
 * that end, each further out than the last. Sets `*count` to how many it took, and gives their `slots`, at
 * most a run's. No other entry moves: where one would have to, it takes none. */
avl_status avl_edit_extend(avl_index *index, int side, const avl_key *keys, size_t *count, avl_slot *slots);

/* Removes `count` entries of one run. */
void avl_edit_remove(avl_index *index, uint32_t node, uint32_t position, uint32_t count);

#endif
