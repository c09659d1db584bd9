/* Making and freeing an index, and the room for its nodes and runs. Private to the core. */
#ifndef AVL_ROOM_H
#define AVL_ROOM_H

#include "run.h"

/* An index of words with values, in which a word may equal the one before it. Its maker chooses their places,
 * and edits it through edit.h. */
avl_index *avl_room_create_repeating(const avl_config *config);

/* As avl_index_copy, with another configuration. */
avl_index *avl_room_copy(const avl_index *index, const avl_config *config);

/* Makes room for `nodes` nodes and their runs. */
bool avl_room_reserve(avl_index *index, uint32_t nodes);

/* Lets the only run hold `entries` entries, or as many as a run can. */
bool avl_room_widen(avl_index *index, size_t entries);

/* Makes the run of `node` empty. It holds nothing, and need not be linked yet. */
void avl_room_blank(avl_index *index, uint32_t node);

/* Gives back room that the nodes no longer need. */
void avl_room_trim(avl_index *index);

#endif
