/* Adding and removing entries at a known place, splitting and merging runs. Private to the core. */
#ifndef AVL_EDIT_H
#define AVL_EDIT_H

#include "run.h"

/* Finishes a find-or-insert whose search ended at `place`. */
avl_status avl_edit_insert(avl_index *index, avl_place place, const avl_key *key, avl_slot *slot);

/* Removes `count` entries of one run. */
void avl_edit_remove(avl_index *index, uint32_t node, uint32_t position, uint32_t count);

#endif
