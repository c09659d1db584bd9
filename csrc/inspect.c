/* Statistics, and checking the invariants of run.h. */
#include "blobs.h"
#include "text.h"

uint32_t avl_index_size(const avl_index *index) { return index->size; }

avl_shape avl_index_shape(const avl_index *index) { return (avl_shape)index->shape; }

bool avl_index_has_values(const avl_index *index) { return index->has_values; }

uint32_t avl_index_slot_limit(const avl_index *index) { return (index->tree.count + 1) * AVL_RUN_CAPACITY; }

avl_stats avl_index_stats(const avl_index *index) {
  const avl_tree *tree = &index->tree;
  return (avl_stats){index->size, index->size ? tree->count : 0,
                     index->size ? tree->links[tree->root].height : 0u, tree->rotations,
                     index->allocator.bytes};
}

static const char *verify_cells(const avl_index *index, uint32_t node) {
  bool seen[AVL_RUN_CAPACITY] = {false};
  for (uint32_t i = 0; i < index->capacity; i++) {
    uint8_t cell = run_cells(index, node)[i];
    if (cell >= index->capacity || seen[cell]) return "a run's cells are not a permutation";
    seen[cell] = true;
  }
  for (uint32_t i = run_length(index, node); i < index->capacity; i++)
    if (run_words(index, node)[i] != AVL_PADDING) return "a run is not padded";
  return NULL;
}

static const char *verify_text(const avl_index *index, uint32_t node) {
  const avl_arena *arena = &run_text(index, node)->arena;
  if (arena->used > arena->room) return "an arena is overfull";
  uint64_t accounted = arena->dead;
  for (uint32_t i = 0; i < run_length(index, node); i++) {
    if (!is_long_tail(run_words(index, node)[i])) continue;
    uint64_t start = (uint64_t)run_spans(index, node)[i] << arena->shift;
    size_t share =
        start < arena->used ? arena_share(AVL_SHORT_TAIL + run_rest(index, node, i).length, arena->shift) : 0;
    if (!share || start + share > arena->used) return "a key lies outside its arena";
    accounted += share;
  }
  if (accounted != arena->used) return "an arena's bytes do not add up";
  avl_key separator = separator_of(index, node);
  uint64_t word = index->tree.nodes[node].separator;
  return word == separator_word(&separator, word & 0xff) ? NULL : "a word does not match its separator";
}

/* Whether the key at `position` is greater than the one before it. */
static bool ascends(const avl_index *index, uint32_t node, uint32_t position) {
  const uint64_t *words = run_words(index, node);
  uint64_t before = words[position - 1], word = words[position];
  bool is_tie =
      index->shape == AVL_BYTES && is_long_tail(before) && is_long_tail(word) && (before ^ word) <= 0xff;
  if (!is_tie) return before < word || (before == word && index->has_repeats);
  avl_key a = run_rest(index, node, position - 1), b = run_rest(index, node, position);
  return compare_keys(AVL_BYTES, &a, &b) < 0;
}

/* Whether a stored key is not less than the separator of node `other`. */
static bool reaches(const avl_index *index, uint32_t node, uint32_t position, uint32_t other) {
  if (index->shape == AVL_WORDS)
    return run_words(index, node)[position] >= index->tree.nodes[other].separator;
  avl_key bound = separator_of(index, other);
  avl_view key, separator;
  avl_view_entry(&key, index, node, position);
  avl_view_key(&separator, &bound);
  return avl_view_compare(&key, &separator) >= 0;
}

static const char *verify_run(const avl_index *index, uint32_t node) {
  uint32_t length = run_length(index, node), next = avl_step(&index->tree, node, AVL_RIGHT);
  if (!length || length > index->capacity) return "a run's length is out of range";
  const char *fault = verify_cells(index, node);
  if (!fault && index->shape == AVL_BYTES) fault = verify_text(index, node);
  if (fault) return fault;
  for (uint32_t position = 1; position < length; position++)
    if (!ascends(index, node, position)) return "a run's keys are out of order";
  bool meets_next = index->has_repeats && next != AVL_NIL &&
                    run_words(index, node)[length - 1] == index->tree.nodes[next].separator;
  if (!reaches(index, node, 0, node) ||
      (next != AVL_NIL && !meets_next && reaches(index, node, length - 1, next)))
    return "a key is outside its node's separators";
  return NULL;
}

const char *avl_index_verify(const avl_index *index) {
  const avl_tree *tree = &index->tree;
  const char *fault = avl_verify(tree);
  if (fault) return fault;
  uint32_t first = tree->ends[AVL_LEFT], last = tree->ends[AVL_RIGHT];
  if (avl_rank(tree, last) + run_length(index, last) != index->size) return "the size is wrong";
  bool has_text = index->shape == AVL_BYTES && index->capacity;
  if (tree->nodes[first].separator || (has_text && separator_of(index, first).length))
    return "the first separator is not the least key";
  if (!index->size && tree->count == 1) return NULL;
  for (uint32_t node = 0; node < tree->count && !fault; node++) fault = verify_run(index, node);
  return fault || !index->blobs ? fault : avl_blobs_verify(index);
}
