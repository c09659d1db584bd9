/* Many keys at once. They descend in groups, and while one key is dealt with, the runs of those behind it are
 * being fetched, which is 1.35 to 2 times as fast among a million numbers. Keys beyond an end need no search
 * at all, which is 1.4 to 1.8 times as fast. */
#include "bytes.h"
#include "edit.h"
#include "search.h"

/* How many keys ahead a run is asked for. */
#define RUN_LEAD 4
/* Keys in flight: two groups of those that descend together. */
#define RING (2 * AVL_LOCKSTEP)

typedef struct {
  const avl_key *keys;
  size_t count;
  size_t next, descended;
  uint32_t nodes[RING];
  uint32_t reshapes[2]; /* The index's, when each group descended. */
} batch;

static void descend_group(batch *b, const avl_index *index) {
  size_t rest = b->count - b->descended, count = rest < AVL_LOCKSTEP ? rest : AVL_LOCKSTEP;
  avl_search_descend_many(index, b->keys + b->descended, count, b->nodes + b->descended % RING);
  b->reshapes[b->descended / AVL_LOCKSTEP % 2] = index->reshapes;
  b->descended += count;
}

/* Asks for the run that key `i` descended to. The key may belong elsewhere by now, which only wastes a
 * prefetch. */
static inline void fetch_run(const batch *b, const avl_index *index, size_t i) {
  if (i >= b->count || b->nodes[i % RING] >= index->tree.count) return;
  prefetch_run(index, b->nodes[i % RING]);
}

/* The place of the next key, even if the index has changed since it descended. */
static avl_place next_place(batch *b, const avl_index *index) {
  size_t i = b->next++;
  if (b->descended < b->count && b->descended <= i + RUN_LEAD) descend_group(b, index);
  uint32_t node = b->nodes[i % RING];
  if (index->tree.count >= AVL_CACHED_NODES)
    for (size_t j = i ? i + RUN_LEAD : 0; j <= i + RUN_LEAD; j++) fetch_run(b, index, j);
  if (b->reshapes[i / AVL_LOCKSTEP % 2] == index->reshapes || avl_search_covers(index, node, &b->keys[i]))
    return avl_search_run(index, node, &b->keys[i]);
  return avl_search(index, &b->keys[i]);
}

void avl_index_find_many(const avl_index *index, const avl_key *keys, size_t count, avl_slot *slots) {
  batch b = {.keys = keys, .count = count};
  for (size_t i = 0; i < count; i++) {
    avl_place place = next_place(&b, index);
    slots[i] = place.found ? run_slot(index, place.node, place.position) : AVL_NO_SLOT;
  }
}

size_t avl_index_remove_many(avl_index *index, const avl_key *keys, size_t count) {
  batch b = {.keys = keys, .count = count};
  size_t removed = 0;
  for (size_t i = 0; i < count; i++) {
    avl_place place = next_place(&b, index);
    if (place.found) avl_edit_remove(index, place.node, place.position, 1);
    removed += place.found;
  }
  return removed;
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
  avl_stretch_visitor visit;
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
    bool *inserted = job->inserted + start;
    for (size_t i = 0; i < taken; i++) inserted[i] = true;
    job->visit(job->context, start, taken, slots);
    job->done += taken;
  }
  return AVL_OK;
}

/* Inserts the next keys one by one, until it seems that they have begun to lead outwards from an end. */
static avl_status insert_scattered(avl_index *index, insertion *job) {
  batch b = {.keys = job->keys + job->done, .count = job->count - job->done};
  for (size_t i = 0, at_ends = 0; i < b.count && at_ends < AVL_LOCKSTEP; i++) {
    avl_place place = next_place(&b, index);
    bool is_first = place.node == index->tree.ends[AVL_LEFT] && !place.position;
    bool is_last =
        place.node == index->tree.ends[AVL_RIGHT] && place.position == run_length(index, place.node);
    at_ends = is_first || is_last ? at_ends + 1 : 0;
    avl_slot slot;
    avl_status status = avl_edit_insert(index, place, &b.keys[i], &slot);
    if (status != AVL_OK && status != AVL_EXISTS) return status;
    job->inserted[job->done] = status == AVL_OK;
    job->visit(job->context, job->done++, 1, &slot);
  }
  return AVL_OK;
}

avl_status avl_index_insert_stretches(avl_index *index, const avl_key *keys, size_t count, bool *inserted,
                                      avl_stretch_visitor visit, void *context) {
  insertion job = {keys, count, 0, inserted, visit, context};
  avl_status status = AVL_OK;
  while (job.done < count && status == AVL_OK) {
    status = insert_stretch(index, &job);
    if (status == AVL_OK && job.done < count) status = insert_scattered(index, &job);
  }
  while (status != AVL_OK && job.done--)
    if (inserted[job.done]) avl_index_remove(index, &keys[job.done]);
  return status;
}

typedef struct {
  void (*visit)(void *context, size_t i, avl_slot slot);
  void *context;
} key_visitor;

static void visit_each(void *context, size_t start, size_t count, const avl_slot *slots) {
  const key_visitor *each = context;
  for (size_t i = 0; i < count; i++) each->visit(each->context, start + i, slots[i]);
}

avl_status avl_index_insert_many(avl_index *index, const avl_key *keys, size_t count, bool *inserted,
                                 void (*visit)(void *context, size_t i, avl_slot slot), void *context) {
  return avl_index_insert_stretches(index, keys, count, inserted, visit_each, &(key_visitor){visit, context});
}
