/* Many keys at once. Keys descend in groups, and a group's runs are all on their way from memory before the
 * first is searched. */
#include "edit.h"
#include "search.h"
#include "text.h"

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

/* How many keys, from the first on, lie beyond one end of the index, each further out than the last. Sets
 * `*side` to that end. */
static size_t outward_stretch(const avl_index *index, const avl_key *keys, size_t count, int *side) {
  if (count < 2) return 0;
  *side = compare_keys((avl_shape)index->shape, &keys[0], &keys[1]) < 0;
  uint32_t end = index->tree.ends[*side];
  avl_place place = avl_search_run(index, end, keys);
  if (place.found || place.position != (*side == AVL_RIGHT ? run_length(index, end) : 0)) return 0;
  size_t i = 1;
  if (index->shape == AVL_WORDS) {
    uint64_t flip = *side == AVL_RIGHT ? 0 : UINT64_MAX;
    while (i < count && (keys[i - 1].word ^ flip) < (keys[i].word ^ flip)) i++;
  } else {
    while (i < count && compare_keys(AVL_BYTES, &keys[i - *side], &keys[i - !*side]) < 0) i++;
  }
  return i;
}

/* An insertion in progress. */
typedef struct {
  const avl_key *keys;
  size_t count, done;
  bool *inserted;
  void (*visit)(void *context, size_t i, avl_slot slot);
  void *context;
} insertion;

/* Inserts the next keys, a run at a time, for as long as they lead outwards from an end. */
static avl_status insert_stretch(avl_index *index, insertion *job) {
  int side = AVL_RIGHT;
  size_t end = job->done + outward_stretch(index, job->keys + job->done, job->count - job->done, &side);
  while (job->done < end) {
    avl_slot slots[AVL_RUN_CAPACITY];
    size_t start = job->done, taken = end - start;
    avl_status status = avl_edit_extend(index, side, job->keys + start, &taken, slots);
    if (status == AVL_OK && !taken) {
      taken = 1;
      status = avl_index_insert(index, &job->keys[start], slots);
    }
    if (status != AVL_OK) return status;
    for (size_t i = 0; i < taken; i++) job->inserted[start + i] = true;
    for (size_t i = 0; i < taken; i++) job->visit(job->context, start + i, slots[i]);
    job->done += taken;
  }
  return AVL_OK;
}

static avl_status insert_group(avl_index *index, insertion *job) {
  batch b = {job->keys + job->done, job->count - job->done, 0, {0}};
  for (size_t i = 0; i < b.count && i < AVL_LOCKSTEP; i++) {
    avl_slot slot;
    avl_status status = avl_edit_insert(index, batch_place(&b, index, i), &b.keys[i], &slot);
    if (status != AVL_OK && status != AVL_EXISTS) return status;
    job->inserted[job->done] = status == AVL_OK;
    job->visit(job->context, job->done++, slot);
  }
  return AVL_OK;
}

avl_status avl_index_insert_many(avl_index *index, const avl_key *keys, size_t count, bool *inserted,
                                 void (*visit)(void *context, size_t i, avl_slot slot), void *context) {
  insertion job = {keys, count, 0, inserted, visit, context};
  avl_status status = AVL_OK;
  while (job.done < count && status == AVL_OK) {
    status = insert_stretch(index, &job);
    if (status == AVL_OK) status = insert_group(index, &job);
  }
  while (status != AVL_OK && job.done--)
    if (inserted[job.done]) avl_index_remove(index, &keys[job.done]);
  return status;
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
