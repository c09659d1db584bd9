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

static avl_status reserve_node(avl_index *index) {
  if (index->tree.count == AVL_MAX_NODES) return AVL_LIMIT;
  bool reserved =
      avl_storage_widen(index, AVL_RUN_CAPACITY) && avl_storage_reserve(index, index->tree.count + 1);
  return reserved ? AVL_OK : AVL_NO_MEMORY;
}

/* Halves the full run at `place`, and updates `place`. Everything is allocated before anything is linked. */
static avl_status split(avl_index *index, avl_place *place, const avl_key *key) {
  avl_status status = reserve_node(index);
  if (status != AVL_OK) return status;
  uint32_t node = place->node, cut = AVL_RUN_CAPACITY / 2;
  int side = place->position > cut;
  uint64_t separator = run_words(index, node)[cut];
  if (index->shape == AVL_BYTES && !avl_text_split(index, node, key, side, &separator)) return AVL_NO_MEMORY;

  avl_tree *tree = &index->tree;
  if (node == tree->ends[side]) index->retreated[side] = false;
  uint32_t fresh = avl_link_beside(tree, node, AVL_RIGHT);
  tree->nodes[fresh].separator = separator;
  avl_storage_blank(index, fresh);
  transfer(index, node, cut, fresh);
  if (side == AVL_RIGHT) *place = place_at(fresh, place->position - cut, false);
  return AVL_OK;
}

/* Links an empty run on `side` of `*node`, for `count` keys that lead away from that, and updates `*node`. */
static avl_status open_run(avl_index *index, uint32_t *node, int side, const avl_key *keys, uint32_t count) {
  avl_status status = reserve_node(index);
  if (status != AVL_OK) return status;
  uint64_t separator;
  if (index->shape == AVL_WORDS)
    separator = side == AVL_RIGHT ? keys->word : run_words(index, *node)[0];
  else if (!avl_text_open(index, *node, side, keys, count, &separator))
    return AVL_NO_MEMORY;

  uint32_t fresh = avl_link_beside(&index->tree, *node, side);
  avl_node *nodes = index->tree.nodes;
  nodes[fresh].separator = nodes[*node].separator;
  nodes[side == AVL_RIGHT ? fresh : *node].separator = separator;
  avl_storage_blank(index, fresh);
  *node = fresh;
  return AVL_OK;
}

/* Makes sure that the run at `place` can take `key`, and updates `place`.
 *
 * A key beyond a full run at either end gets a new run, so sorted input leaves runs full. But if that end has
 * just retreated, keys may be coming and going there, and halving the run makes room for them to. */
static avl_status make_room(avl_index *index, avl_place *place, const avl_key *key) {
  if (index->size == AVL_MAX_ENTRIES) return AVL_LIMIT;
  bool has_bytes = index->shape == AVL_BYTES;
  if (has_bytes && key->length > AVL_MAX_KEY_BYTES) return AVL_LIMIT;
  uint32_t length = run_length(index, place->node);
  if (length == index->capacity && !avl_storage_widen(index, length + 1)) return AVL_NO_MEMORY;
  bool is_full = length == AVL_RUN_CAPACITY;
  if (!is_full && !has_bytes) return AVL_OK;

  int side = place->position > 0;
  if (place->position == 0 || place->position == length) {
    bool advances = is_full && place->node == index->tree.ends[side] && !index->retreated[side];
    if (advances || (has_bytes && avl_text_repels(index, place->node, key))) {
      place->position = 0;
      return open_run(index, &place->node, side, key, 1);
    }
  }
  if (is_full) return split(index, place, key);
  return avl_text_admit(index, place->node, key, 1) ? AVL_OK : AVL_NO_MEMORY;
}

/* Stores what the run of `node` keeps of an admitted key apart from its word, and returns the word. */
static inline uint64_t put(avl_index *index, uint32_t node, uint32_t cell, const avl_key *key) {
  if (index->shape == AVL_WORDS) return key->word;
  return avl_text_put(&index->texts[node].heap, &run_spans(index, node)[cell], key);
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
  words[position] = put(index, node, cell, key);
  cells[position] = cell;
  index->size++;
  index->version++;
  *slot = node * AVL_RUN_CAPACITY + cell;
  return AVL_OK;
}

/* Adds `count` admitted keys, which lead outwards, at the `side` end of a run. */
static void fill(avl_index *index, uint32_t node, int side, const avl_key *keys, uint32_t count,
                 avl_slot *slots) {
  uint32_t length = run_length(index, node);
  uint64_t *words = run_words(index, node);
  uint8_t *cells = run_cells(index, node);
  for (size_t i = 0; i < count; i++) slots[i] = node * AVL_RUN_CAPACITY + cells[length + i];
  if (side == AVL_LEFT) {
    memmove(words + count, words, length * sizeof *words);
    memmove(cells + count, cells, length);
    for (size_t i = 0; i < count; i++) cells[count - 1 - i] = (uint8_t)(slots[i] % AVL_RUN_CAPACITY);
  }
  ptrdiff_t position = side == AVL_LEFT ? count - 1 : length, step = side == AVL_LEFT ? -1 : 1;
  if (index->shape == AVL_WORDS)
    for (size_t i = 0; i < count; i++, position += step) words[position] = keys[i].word;
  else
    for (size_t i = 0; i < count; i++, position += step)
      words[position] = put(index, node, cells[position], &keys[i]);
  avl_resize(&index->tree, node, (int32_t)count);
  index->size += count;
  index->version++;
}

static uint32_t at_most(size_t count, uint32_t most) { return count < most ? (uint32_t)count : most; }

avl_status avl_edit_extend(avl_index *index, int side, const avl_key *keys, size_t *count, avl_slot *slots) {
  bool has_bytes = index->shape == AVL_BYTES;
  uint32_t node = index->tree.ends[side], length = run_length(index, node);
  uint32_t take = at_most(*count, AVL_RUN_CAPACITY - length);
  if (!take && index->retreated[side]) {
    *count = 0;
    return AVL_OK;
  }
  bool opens = !take || (has_bytes && length && avl_text_repels(index, node, &keys[take - 1]));
  if (opens) take = at_most(*count, AVL_RUN_CAPACITY);
  if (take > AVL_MAX_ENTRIES - index->size) return AVL_LIMIT;
  for (uint32_t i = 0; has_bytes && i < take; i++)
    if (keys[i].length > AVL_MAX_KEY_BYTES) return AVL_LIMIT;

  if (opens) {
    avl_status status = open_run(index, &node, side, keys, take);
    if (status != AVL_OK) return status;
  } else if (!avl_storage_widen(index, length + take) ||
             (has_bytes && !avl_text_admit(index, node, keys, take))) {
    return AVL_NO_MEMORY;
  }
  fill(index, node, side, keys, take, slots);
  *count = take;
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

  if (length <= THIN && tree->count > 1) {
    int side = node == tree->ends[AVL_RIGHT];
    bool is_end = node == tree->ends[side];
    if (!length) {
      if (is_end) index->retreated[side] = true;
      discard(index, node);
      return;
    }
    /* A thin run at an end is likely to be emptied or filled, and there are only two. */
    if (!is_end && (merge(index, avl_step(tree, node, AVL_LEFT), node) ||
                    merge(index, node, avl_step(tree, node, AVL_RIGHT))))
      return;
  }
  if (index->shape == AVL_BYTES) avl_text_tidy(index, node);
}

avl_status avl_index_insert(avl_index *index, const avl_key *key, avl_slot *slot) {
  uint32_t first = index->tree.ends[AVL_LEFT];
  bool prepends = index->shape == AVL_WORDS && index->size && key->word < run_words(index, first)[0];
  return avl_edit_insert(index, prepends ? place_at(first, 0, false) : avl_search(index, key), key, slot);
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
