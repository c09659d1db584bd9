#include "edit.h"

#include "blobs.h"
#include "room.h"
#include "search.h"
#include "text.h"

/* A run this short looks for a neighbour to join... */
#define THIN (AVL_RUN_CAPACITY / 4)
/* ...if the result is no longer than this, so that it does not split again at once. */
#define JOINED (AVL_RUN_CAPACITY / 4 * 3)
/* A full run passes entries to a neighbour that has this much room, rather than splits. Keys in random order
 * then leave runs about 85% full, and not 69%, for a tenth of the time of inserting a string. */
#define SPARE (AVL_RUN_CAPACITY / 8 < 2 ? 2 : AVL_RUN_CAPACITY / 8)

static void report(avl_index *index, avl_slot from, avl_slot to) {
  if (index->blobs) avl_blobs_follow(index, from, to);
  if (index->allocator.config->on_move)
    index->allocator.config->on_move(index->allocator.config->context, from, to);
}

/* Moves `count` entries within a run. Their cells go with them, so they keep their slots. */
static inline void shift(avl_index *index, uint32_t node, uint32_t from, uint32_t to, uint32_t count) {
  if (!count) return;
  uint64_t *words = run_words(index, node);
  uint8_t *cells = run_cells(index, node);
  avl_span *spans = run_spans(index, node);
  memmove(words + to, words + from, count * sizeof *words);
  memmove(cells + to, cells + from, count);
  if (index->shape == AVL_BYTES) memmove(spans + to, spans + from, count * sizeof *spans);
}

/* Adds `count` entries at `position`, with vacant cells (invariant 8). The caller gives them their keys. */
static inline void open_gap(avl_index *index, uint32_t node, uint32_t position, uint32_t count) {
  uint32_t length = run_length(index, node);
  uint8_t *cells = run_cells(index, node), vacant[AVL_RUN_CAPACITY];
  avl_resize(&index->tree, node, (int32_t)count);
  for (uint32_t i = 0; i < count; i++) vacant[i] = cells[length + i];
  shift(index, node, position, position + count, length - position);
  for (uint32_t i = 0; i < count; i++) cells[position + i] = vacant[i];
}

/* Takes out `count` entries from `position` on, and leaves their cells vacant (invariants 7 and 8). */
static void close_gap(avl_index *index, uint32_t node, uint32_t position, uint32_t count) {
  uint32_t length = run_length(index, node) - count;
  uint64_t *words = run_words(index, node);
  uint8_t *cells = run_cells(index, node), vacated[AVL_RUN_CAPACITY];
  avl_resize(&index->tree, node, -(int32_t)count);
  for (uint32_t i = 0; i < count; i++) vacated[i] = cells[position + i];
  shift(index, node, position + count, position, length - position);
  for (uint32_t i = 0; i < count; i++) {
    words[length + i] = AVL_PADDING;
    cells[length + i] = vacated[i];
  }
}

/* Moves entries between two neighbours, so that the left one has the first `cut` and the right one the
 * others.
 */
static void transfer(avl_index *index, const uint32_t pair[2], uint32_t cut) {
  uint32_t seam = run_length(index, pair[AVL_LEFT]);
  int side = cut < seam;
  uint32_t from = pair[!side], to = pair[side], count = side == AVL_RIGHT ? seam - cut : cut - seam;
  uint32_t source = side == AVL_RIGHT ? cut : 0, target = side == AVL_RIGHT ? 0 : seam;
  open_gap(index, to, target, count);
  memcpy(run_words(index, to) + target, run_words(index, from) + source, count * sizeof(uint64_t));
  if (index->shape == AVL_BYTES)
    memcpy(run_spans(index, to) + target, run_spans(index, from) + source, count * sizeof(avl_span));
  const uint8_t *from_cells = run_cells(index, from) + source, *to_cells = run_cells(index, to) + target;
  for (uint32_t i = 0; index->has_values && i < count; i++)
    run_values(index, to)[to_cells[i]] = run_values(index, from)[from_cells[i]];
  for (uint32_t i = 0; i < count; i++)
    report(index, from * AVL_RUN_CAPACITY + from_cells[i], to * AVL_RUN_CAPACITY + to_cells[i]);
  close_gap(index, from, source, count);
}

/* Readies a blank run for the next node to be linked, whose number is the tree's count. */
static avl_status reserve_node(avl_index *index) {
  if (index->tree.count == AVL_MAX_NODES) return AVL_LIMIT;
  if (!avl_room_widen(index, AVL_RUN_CAPACITY) || !avl_room_reserve(index, index->tree.count + 1))
    return AVL_NO_MEMORY;
  avl_room_blank(index, index->tree.count);
  return AVL_OK;
}

/* Shares out evenly the entries of two neighbours, in one of which is `place`, and updates that. The right
 * one may be a reserved node: everything is allocated before it is linked. */
static bool divide(avl_index *index, const uint32_t pair[2], avl_place *place, const avl_key *key) {
  avl_tree *tree = &index->tree;
  uint32_t seam = run_length(index, pair[AVL_LEFT]), cut = (seam + run_length(index, pair[AVL_RIGHT])) / 2;
  uint32_t gap = place->position + (place->node == pair[AVL_RIGHT] ? seam : 0);
  int side = gap > cut;
  if (index->shape == AVL_BYTES && !avl_text_divide(index, pair, cut, key, side)) return false;

  bool is_new = pair[AVL_RIGHT] == tree->count;
  if (is_new) {
    if (pair[AVL_LEFT] == tree->ends[side]) index->retreated[side] = false;
    avl_link_beside(tree, pair[AVL_LEFT], AVL_RIGHT);
  }
  transfer(index, pair, cut);
  index->reshapes++;
  if (index->shape == AVL_WORDS)
    tree->nodes[pair[AVL_RIGHT]].separator = run_words(index, pair[AVL_RIGHT])[0];
  else if (is_new)
    avl_text_aim_windows(index, pair[AVL_RIGHT]);
  else
    avl_text_refresh_window(index, pair[AVL_RIGHT]);
  *place = place_at(pair[side], side == AVL_RIGHT ? gap - cut : gap, false);
  return true;
}

/* Makes room in the full run at `place`, by way of its emptier neighbour or else a new one. Updates `place`.
 */
static avl_status relieve(avl_index *index, avl_place *place, const avl_key *key) {
  uint32_t node = place->node, pair[2] = {node, node}, fullest = AVL_RUN_CAPACITY - SPARE;
  /* Passing takes time, and within the first page it saves little memory. */
  for (int side = AVL_LEFT; side <= AVL_RIGHT && index->tree.count >= AVL_PAGE_RUNS; side++) {
    uint32_t neighbour = avl_step(&index->tree, node, side);
    if (neighbour == AVL_NIL || run_length(index, neighbour) > fullest) continue;
    fullest = run_length(index, neighbour);
    pair[side] = neighbour;
    pair[!side] = node;
  }
  if (pair[AVL_LEFT] != pair[AVL_RIGHT] && divide(index, pair, place, key)) return AVL_OK;

  avl_status status = reserve_node(index);
  if (status != AVL_OK) return status;
  return divide(index, (uint32_t[]){node, index->tree.count}, place, key) ? AVL_OK : AVL_NO_MEMORY;
}

/* Links an empty run on `side` of `*node`, for `count` keys that lead away from that, and updates `*node`. */
static avl_status open_run(avl_index *index, uint32_t *node, int side, const avl_key *keys, uint32_t count) {
  avl_status status = reserve_node(index);
  if (status != AVL_OK) return status;
  if (index->shape == AVL_BYTES && !avl_text_open(index, *node, index->tree.count, side, keys, count))
    return AVL_NO_MEMORY;

  uint32_t fresh = avl_link_beside(&index->tree, *node, side);
  avl_node *nodes = index->tree.nodes;
  if (index->shape == AVL_BYTES) {
    avl_text_refresh_window(index, *node);
    avl_text_aim_windows(index, fresh);
  } else if (side == AVL_RIGHT) {
    nodes[fresh].separator = keys->word;
  } else {
    nodes[fresh].separator = nodes[*node].separator;
    nodes[*node].separator = run_words(index, *node)[0];
  }
  index->reshapes++;
  *node = fresh;
  return AVL_OK;
}

/* Makes sure that the run at `place` can take `key`, and updates `place`.
 *
 * A key beyond a full run at either end gets a new run, so sorted input leaves runs full. But if that end has
 * just retreated, keys may be coming and going there, and dividing the run makes room for them to. */
static avl_status make_room(avl_index *index, avl_place *place, const avl_key *key) {
  bool has_bytes = index->shape == AVL_BYTES;
  if (has_bytes && key->length > AVL_MAX_KEY_BYTES) return AVL_LIMIT;
  uint32_t length = run_length(index, place->node);
  if (length == index->capacity && !avl_room_widen(index, length + 1)) return AVL_NO_MEMORY;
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
  if (is_full) return relieve(index, place, key);
  return avl_text_admit(index, place->node, place->position, key, 1) ? AVL_OK : AVL_NO_MEMORY;
}

/* Gives a new entry its admitted key, and returns its slot. */
static inline avl_slot put(avl_index *index, uint32_t node, uint32_t position, const avl_key *key) {
  uint64_t word = index->shape == AVL_WORDS
                      ? key->word
                      : avl_arena_put(&run_text(index, node)->arena, &run_spans(index, node)[position], key);
  run_words(index, node)[position] = word;
  if (index->has_values) run_values(index, node)[run_cells(index, node)[position]] = 0;
  return run_slot(index, node, position);
}

avl_status avl_edit_add(avl_index *index, avl_place place, const avl_key *key, avl_slot *slot) {
  avl_status status = make_room(index, &place, key);
  if (status != AVL_OK) return status;
  open_gap(index, place.node, place.position, 1);
  *slot = put(index, place.node, place.position, key);
  index->size++;
  index->version++;
  return AVL_OK;
}

/* Adds `count` admitted keys, which lead outwards, at the `side` end of a run. */
static void fill(avl_index *index, uint32_t node, int side, const avl_key *keys, uint32_t count,
                 avl_slot *slots) {
  uint32_t length = run_length(index, node);
  open_gap(index, node, side == AVL_LEFT ? 0 : length, count);
  for (uint32_t i = 0; i < count; i++)
    slots[i] = put(index, node, side == AVL_LEFT ? count - 1 - i : length + i, &keys[i]);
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
  } else if (!avl_room_widen(index, length + take) ||
             (has_bytes && !avl_text_admit(index, node, side == AVL_LEFT ? 0 : length, keys, take))) {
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
  index->reshapes++;

  uint32_t highest = tree->count;
  if (highest != node) {
    memcpy(run_start(index, node), run_start(index, highest), index->layout.stride);
    const uint8_t *cells = run_cells(index, node);
    for (uint32_t i = 0, length = run_length(index, node); i < length; i++)
      report(index, highest * AVL_RUN_CAPACITY + cells[i], node * AVL_RUN_CAPACITY + cells[i]);
  }
  if (was_first) { /* Invariant 6. */
    tree->nodes[tree->ends[AVL_LEFT]].separator = 0;
    if (index->shape == AVL_BYTES) avl_text_clear_separator(index, tree->ends[AVL_LEFT]);
  }
  avl_room_trim(index);
}

/* Joins two neighbours if they are short enough. That only saves space, so with no memory it is skipped.
 */
static bool join(avl_index *index, uint32_t left, uint32_t right) {
  uint32_t pair[2] = {left, right}, length = run_length(index, left) + run_length(index, right);
  if (length > JOINED || (index->shape == AVL_BYTES && !avl_text_join(index, pair))) return false;
  transfer(index, pair, length);
  discard(index, right);
  return true;
}

void avl_edit_remove(avl_index *index, uint32_t node, uint32_t position, uint32_t count) {
  avl_tree *tree = &index->tree;
  if (index->shape == AVL_BYTES) avl_text_drop(index, node, position, count);
  for (uint32_t i = 0; i < count; i++) report(index, run_slot(index, node, position + i), AVL_NO_SLOT);
  close_gap(index, node, position, count);
  uint32_t length = run_length(index, node);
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
    if (!is_end && (join(index, avl_step(tree, node, AVL_LEFT), node) ||
                    join(index, node, avl_step(tree, node, AVL_RIGHT))))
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
