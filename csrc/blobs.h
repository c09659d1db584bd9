/* Keeping an index's blobs in step with its entries. Private to the core.
 *
 * A blob is a block of the index's pool. The entry's value names the block, and the block's owner is the
 * entry's slot, so either can move. The pool is made for the first blob.
 */
#ifndef AVL_BLOBS_H
#define AVL_BLOBS_H

#include "pool.h"
#include "run.h"

/* Makes a block that no entry has yet. */
avl_status avl_blobs_add(avl_index *index, size_t length, uint8_t tag, avl_ref *ref);

/* Gives the entry in `slot` another value, which may name such a block, and frees the blob that it had. */
void avl_blobs_replace(avl_index *index, avl_slot slot, uint64_t value);

/* Call once an entry's value has been copied from one slot to another, or with AVL_NO_SLOT before it is
 * removed. */
void avl_blobs_follow(avl_index *index, avl_slot from, avl_slot to);

void avl_blobs_clear(avl_index *index);

/* Gives `copy`, which has the same entries and no pool, their blobs. */
bool avl_blobs_copy(avl_index *copy, const avl_index *index);

/* Describes the first fault, or returns NULL. The rest of the index is sound. */
const char *avl_blobs_verify(const avl_index *index);

#endif
