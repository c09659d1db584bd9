#include "edit.h"

#include "search.h"
#include "storage.h"
#include "text.h"

/* A run this short looks for a neighbour to merge with... */
#define THIN (AVL_RUN_CAPACITY / 4)
/* ...if the result is no longer than this, so that it does not split again at once. */
#define MERGED (AVL_RUN_CAPACITY / 4 * 3)

static void report(const avl_index *index, avl_slot from, avl_slot to) {
  if (index->config->on_move) index->config->on_move(index->config->context, from, to);
}

/* Moves the entries of `from`, starting at `position`, to the end of `to`. */
static void transfer(avl_index *index, uint32_t from, uint32_t position, uint32_t to) {
  uint32_t count = run_length(index, from) - position, end = run_length(index, to);
  if (!count) return;
  uint64_t *from_words = run_words(index, from) + position, *to_words = run_words(index, to) + end;
  const uint8_t *from_cells = run_cells(index, from) + position, *to_cells = run_cells(index, to) + end;
  memcpy(to_words, from_words, count * sizeof *to_words);
  run_pad(from_words, count);
  for (uint32_t i = 0; i < count; i++) {
    if (index->shape == AVL_BYTES) run_spans(index, to)[to_cells[i]] = run_spans(index, from)[from_cells[i]];
    report(index, from * AVL_RUN_CAPACITY + from_cells[i], to * AVL_RUN_CAPACITY + to_cells[i]);
  }
  avl_resize(&index->tree, from, -(int32_t)count);
  avl_resize(&index->tree, to, (int32_t)count);
}

/* Splits the full run at `place`, and updates `place`. Everything is allocated before anything is linked. */
static avl_status split(avl_index *index, avl_place *place, const avl_key *key) {
  avl_tree *tree = &index->tree;
  if (tree->count == AVL_MAX_NODES) return AVL_LIMIT;
  if (!avl_storage_reserve(index, tree->count + 1)) return AVL_NO_MEMORY;

  /* A key beyond either end of the index gets a run to itself, so sorted input leaves runs full. */
  uint32_t node = place->node, cut = AVL_RUN_CAPACITY / 2;
  bool appending = place->position == AVL_RUN_CAPACITY && node == tree->ends[AVL_RIGHT];
  if (appending || (place->position == 0 && node == tree->ends[AVL_LEFT])) cut = place->position;
  int side = appending || place->position > cut;

  uint64_t separator;
  if (index->shape == AVL_WORDS)
    separator = appending ? key->word : run_words(index, node)[cut];
  else if (!avl_text_split(index, node, cut, key, side, &separator))
    return AVL_NO_MEMORY;

  uint32_t fresh = avl_link_after(tree, node);
  tree->nodes[fresh].separator = separator;
  avl_storage_blank(index, fresh);
  transfer(index, node, cut, fresh);
  if (side == AVL_RIGHT) *place = place_at(fresh, place->position - cut, false);
  return AVL_OK;
}

/* Makes sure that the run at `place` can take `key`, and updates `place`. */
static avl_status make_room(avl_index *index, avl_place *place, const avl_key *key) {
  if (index->size == AVL_MAX_ENTRIES) return AVL_LIMIT;
  if (index->shape == AVL_BYTES && key->length > AVL_MAX_KEY_BYTES) return AVL_LIMIT;
  if (run_length(index, place->node) == index->capacity) {
    if (index->capacity == AVL_RUN_CAPACITY) return split(index, place, key);
    if (!avl_storage_widen(index)) return AVL_NO_MEMORY;
  }
  return index->shape == AVL_WORDS || avl_text_admit(index, place->node, key) ? AVL_OK : AVL_NO_MEMORY;
}

avl_status avl_edit_insert(avl_index *index, avl_place place, const avl_key *key, avl_slot *slot) {
  if (place.found) {
    *slot = run_slot(index, place.node, place.position);
    return AVL_EXISTS;
  }
  avl_status status = make_room(index, &place, key);
  if (status != AVL_OK) return status;

  uint32_t node = place.node, position = place.position, length = run_length(index, node);
  avl_resize(&index->tree, node, 1);
  uint64_t *words = run_words(index, node);
  uint8_t *cells = run_cells(index, node);
  uint8_t cell = cells[length];
  if (position < length) {
    memmove(words + position + 1, words + position, (length - position) * sizeof *words);
    memmove(cells + position + 1, cells + position, length - position);
  }
  words[position] = index->shape == AVL_WORDS ? key->word : avl_text_put(index, node, cell, key);
  cells[position] = cell;
  index->size++;
  index->version++;
  *slot = node * AVL_RUN_CAPACITY + cell;
  return AVL_OK;
}

/* Unlinks the empty `node`. The highest-numbered run moves into its place, so memory can shrink from the end.
 */
static void discard(avl_index *index, uint32_t node) {
  avl_tree *tree = &index->tree;
  bool was_first = node == tree->ends[AVL_LEFT];
  if (index->shape == AVL_BYTES) avl_text_release(index, node);
  avl_unlink(tree, node);

  uint32_t highest = tree->count;
  if (highest != node) {
    memcpy(run_words(index, node), run_words(index, highest), index->stride);
    if (index->shape == AVL_BYTES) index->texts[node] = index->texts[highest];
    const uint8_t *cells = run_cells(index, node);
    for (uint32_t i = 0, length = run_length(index, node); i < length; i++)
      report(index, highest * AVL_RUN_CAPACITY + cells[i], node * AVL_RUN_CAPACITY + cells[i]);
  }
  if (was_first) { /* Invariant 6. */
    tree->nodes[tree->ends[AVL_LEFT]].separator = 0;
    if (index->shape == AVL_BYTES) avl_text_clear_separator(index, tree->ends[AVL_LEFT]);
  }
  avl_storage_trim(index);
}

/* Joins two neighbours if they are short enough. Merging only saves space, so with no memory it is skipped.
 */
static bool merge(avl_index *index, uint32_t left, uint32_t right) {
  if (left == AVL_NIL || right == AVL_NIL) return false;
  if (run_length(index, left) + run_length(index, right) > MERGED) return false;
  if (index->shape == AVL_BYTES && !avl_text_merge(index, left, right)) return false;
  transfer(index, right, 0, left);
  discard(index, right);
  return true;
}

void avl_edit_remove(avl_index *index, uint32_t node, uint32_t position, uint32_t count) {
  avl_tree *tree = &index->tree;
  avl_resize(tree, node, -(int32_t)count);
  if (index->shape == AVL_BYTES) avl_text_drop(index, node, position, count);
  uint64_t *words = run_words(index, node);
  uint8_t *cells = run_cells(index, node);
  uint32_t length = run_length(index, node);

  uint8_t vacated[AVL_RUN_CAPACITY];
  for (uint32_t i = 0; i < count; i++) {
    vacated[i] = cells[position + i];
    report(index, node * AVL_RUN_CAPACITY + vacated[i], AVL_NO_SLOT);
  }
  memmove(words + position, words + position + count, (length - position) * sizeof *words);
  memmove(cells + position, cells + position + count, length - position);
  for (uint32_t i = 0; i < count; i++) {
    words[length + i] = AVL_PADDING;
    cells[length + i] = vacated[i];
  }
  index->size -= count;
  index->version++;

  /* The old separator would do. Following the first key keeps the shape equal to the TypeScript tree's, which
   * may not hold on to a removed key. */
  if (position == 0 && length && node != tree->ends[AVL_LEFT]) {
    if (index->shape == AVL_WORDS)
      tree->nodes[node].separator = words[0];
    else
      avl_text_raise_separator(index, node);
  }
  if (length <= THIN && tree->count > 1) {
    if (!length) {
      discard(index, node);
      return;
    }
    if (merge(index, avl_step(tree, node, AVL_LEFT), node)) return;
    if (merge(index, node, avl_step(tree, node, AVL_RIGHT))) return;
  }
  if (index->shape == AVL_BYTES) avl_text_tidy(index, node);
}

avl_status avl_index_insert(avl_index *index, const avl_key *key, avl_slot *slot) {
  return avl_edit_insert(index, avl_search(index, key), key, slot);
}

avl_status avl_index_insert_near(avl_index *index, const avl_key *key, uint32_t hint, avl_slot *slot) {
  if (!avl_search_covers(index, hint, key)) return avl_index_insert(index, key, slot);
  return avl_edit_insert(index, avl_search_run(index, hint, key), key, slot);
}

bool avl_index_remove(avl_index *index, const avl_key *key) {
  avl_place place = avl_search(index, key);
  if (place.found) avl_edit_remove(index, place.node, place.position, 1);
  return place.found;
}
