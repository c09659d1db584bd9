/* Statistics, and checking the invariants of run.h. */
#include "text.h"

uint32_t avl_index_size(const avl_index *index) { return index->size; }

avl_shape avl_index_shape(const avl_index *index) { return (avl_shape)index->shape; }

uint32_t avl_index_slot_limit(const avl_index *index) { return (index->tree.count + 1) * AVL_RUN_CAPACITY; }

avl_stats avl_index_stats(const avl_index *index) {
  const avl_tree *tree = &index->tree;
  return (avl_stats){index->size, index->size ? tree->count : 0,
                     index->size ? tree->links[tree->root].height : 0u, tree->rotations, index->bytes};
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

static const char *verify_heap(const avl_index *index, uint32_t node) {
  const avl_heap *heap = &index->texts[node].heap;
  if (heap->used > heap->size) return "a heap is overfull";
  uint64_t accounted = (uint64_t)heap->prefix + heap->dead;
  for (uint32_t i = 0; i < run_length(index, node); i++) {
    uint64_t word = run_words(index, node)[i];
    if (!is_long_tail(word)) continue;
    avl_span span = run_spans(index, node)[run_cells(index, node)[i]];
    if ((uint64_t)span.offset + span.length > heap->used) return "a key lies outside its heap";
    if (word != tail_word(&(avl_key){0, heap->bytes + span.offset, span.length}, 0))
      return "a word does not match its key";
    accounted += span.length;
  }
  return accounted == heap->used ? NULL : "a heap's bytes do not add up";
}

/* Whether the key at `position` is greater than the one before it. */
static bool ascends(const avl_index *index, uint32_t node, uint32_t position) {
  const uint64_t *words = run_words(index, node);
  if (words[position - 1] != words[position]) return words[position - 1] < words[position];
  if (index->shape == AVL_WORDS || !is_long_tail(words[position])) return false;
  const uint8_t *heap = index->texts[node].heap.bytes, *cells = run_cells(index, node);
  avl_span a = run_spans(index, node)[cells[position - 1]], b = run_spans(index, node)[cells[position]];
  return compare_bytes(heap + a.offset, a.length, heap + b.offset, b.length) < 0;
}

/* Whether a stored key is not less than the separator of node `other`. */
static bool reaches(const avl_index *index, uint32_t node, uint32_t position, uint32_t other) {
  if (index->shape == AVL_BYTES) return avl_text_stored_reaches(index, node, position, other);
  return run_words(index, node)[position] >= index->tree.nodes[other].separator;
}

static const char *verify_run(const avl_index *index, uint32_t node) {
  uint32_t length = run_length(index, node), next = avl_step(&index->tree, node, AVL_RIGHT);
  if (!length || length > index->capacity) return "a run's length is out of range";
  const char *fault = verify_cells(index, node);
  if (!fault && index->shape == AVL_BYTES) fault = verify_heap(index, node);
  if (fault) return fault;
  for (uint32_t position = 1; position < length; position++)
    if (!ascends(index, node, position)) return "a run's keys are out of order";
  if (!reaches(index, node, 0, node) || (next != AVL_NIL && reaches(index, node, length - 1, next)))
    return "a key is outside its node's separators";
  return NULL;
}

const char *avl_index_verify(const avl_index *index) {
  const avl_tree *tree = &index->tree;
  const char *fault = avl_verify(tree);
  if (fault) return fault;
  uint32_t first = tree->ends[AVL_LEFT], last = tree->ends[AVL_RIGHT];
  if (avl_rank(tree, last) + run_length(index, last) != index->size) return "the size is wrong";
  if (tree->nodes[first].separator || (index->texts && index->texts[first].separator_length))
    return "the first separator is not the least key";
  if (!index->size && tree->count == 1) return NULL;
  for (uint32_t node = 0; node < tree->count && !fault; node++) fault = verify_run(index, node);
  return fault;
}
