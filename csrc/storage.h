/* Making and freeing an index, and the room for its nodes and runs. Private to the core. */
#ifndef AVL_STORAGE_H
#define AVL_STORAGE_H

#include "run.h"

/* An index of words with values, in which a word may equal the one before it. Its maker chooses their places,
 * and edits it through edit.h. */
avl_index *avl_storage_create_repeating(const avl_config *config);

/* As avl_index_copy, with another configuration. */
avl_index *avl_storage_copy(const avl_index *index, const avl_config *config);

/* Makes room for `nodes` nodes and their runs. */
bool avl_storage_reserve(avl_index *index, uint32_t nodes);

/* Lets the only run hold `entries` entries, or as many as a run can. */
bool avl_storage_widen(avl_index *index, size_t entries);

/* Makes the run of `node` empty. It holds nothing, and need not be linked yet. */
void avl_storage_blank(avl_index *index, uint32_t node);

/* Gives back room that the nodes no longer need. */
void avl_storage_trim(avl_index *index);

#endif
