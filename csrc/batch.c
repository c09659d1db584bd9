/* Many keys at once. Keys descend in groups, and a group's runs are all on their way from memory before the
 * first is searched. */
#include "edit.h"
#include "search.h"

typedef struct {
  const avl_key *keys;
  size_t count;
  uint32_t tree_count; /* When the group descended; 0 if it did not. */
  uint32_t nodes[AVL_LOCKSTEP];
} batch;

/* The place of key `i`. Call it for each key in turn, and only insert or only remove in between: then the
 * number of nodes shows whether the tree has changed shape since the group descended. */
static avl_place batch_place(batch *b, const avl_index *index, size_t i) {
  if (i % AVL_LOCKSTEP == 0) {
    /* Sorted input needs no descent at all, which is what makes it O(n). */
    size_t rest = b->count - i;
    b->tree_count =
        avl_search_covers(index, index->tree.ends[AVL_RIGHT], &b->keys[i]) ? 0 : index->tree.count;
    if (b->tree_count)
      avl_search_descend_many(index, b->keys + i, rest < AVL_LOCKSTEP ? rest : AVL_LOCKSTEP, b->nodes);
  }
  if (b->tree_count != index->tree.count) return avl_search(index, &b->keys[i]);
  return avl_search_run(index, b->nodes[i % AVL_LOCKSTEP], &b->keys[i]);
}

void avl_index_find_many(const avl_index *index, const avl_key *keys, size_t count, avl_slot *slots) {
  batch b = {keys, count, 0, {0}};
  for (size_t i = 0; i < count; i++) {
    avl_place place = batch_place(&b, index, i);
    slots[i] = place.found ? run_slot(index, place.node, place.position) : AVL_NO_SLOT;
  }
}

avl_status avl_index_insert_many(avl_index *index, const avl_key *keys, size_t count, bool *inserted,
                                 void (*visit)(void *context, size_t i, avl_slot slot), void *context) {
  batch b = {keys, count, 0, {0}};
  for (size_t i = 0; i < count; i++) {
    avl_slot slot;
    avl_status status = avl_edit_insert(index, batch_place(&b, index, i), &keys[i], &slot);
    if (status != AVL_OK && status != AVL_EXISTS) {
      while (i--)
        if (inserted[i]) avl_index_remove(index, &keys[i]);
      return status;
    }
    inserted[i] = status == AVL_OK;
    visit(context, i, slot);
  }
  return AVL_OK;
}

size_t avl_index_remove_many(avl_index *index, const avl_key *keys, size_t count) {
  batch b = {keys, count, 0, {0}};
  size_t removed = 0;
  for (size_t i = 0; i < count; i++) {
    avl_place place = batch_place(&b, index, i);
    if (place.found) avl_edit_remove(index, place.node, place.position, 1);
    removed += place.found;
  }
  return removed;
}
