#include "search.h"

#include "text.h"

/* A byte key cut into words like a separator's head. Filled at the first tie. */
typedef struct {
  const avl_key *key;
  uint64_t word;
  size_t head_words;
  uint64_t head[AVL_HEAD_WORDS];
} probe;

static inline void probe_init(probe *p, const avl_key *key) {
  p->key = key;
  p->word = key_word_at(key, 0);
  p->head_words = 0;
}

static inline bool break_tie(const avl_text *text, probe *p) {
  const avl_key *key = p->key;
  if (!p->head_words) {
    do {
      p->head[p->head_words] = key_word_at(key, 8 + 8 * p->head_words);
      p->head_words++;
    } while (p->head_words < AVL_HEAD_WORDS && 8 + 8 * p->head_words < key->length);
  }
  for (size_t i = 0; i < p->head_words; i++)
    if (p->head[i] != text->head[i]) return p->head[i] > text->head[i];
  if (key->length <= AVL_HEAD_BYTES || !text->separator) return key->length >= text->separator_length;
  return compare_bytes(key->bytes, key->length, text->separator, text->separator_length) >= 0;
}

/* Whether the key is not less than the separator of `node`. */
static inline bool probe_reaches(const avl_index *index, uint32_t node, probe *p) {
  uint64_t separator = index->tree.nodes[node].separator;
  return p->word == separator ? break_tie(&index->texts[node], p) : p->word > separator;
}

static uint32_t descend_bytes(const avl_index *index, const avl_key *key) {
  if (index->tree.count == 1) return 0;
  probe p;
  probe_init(&p, key);
  uint32_t best = index->tree.ends[AVL_RIGHT];
  if (probe_reaches(index, best, &p)) return best;
  uint32_t node = index->tree.root;
  const avl_node *nodes = index->tree.nodes;
  while (node != AVL_NIL) node = choose_child(nodes, node, probe_reaches(index, node, &p), &best);
  return best;
}

bool avl_search_covers(const avl_index *index, uint32_t node, const avl_key *key) {
  const avl_tree *tree = &index->tree;
  if (node >= tree->count) return false;
  if (tree->count == 1) return true;
  uint32_t next = avl_step(tree, node, AVL_RIGHT);
  if (index->shape == AVL_WORDS)
    return key->word >= tree->nodes[node].separator &&
           (next == AVL_NIL || key->word < tree->nodes[next].separator);
  probe p;
  probe_init(&p, key);
  return probe_reaches(index, node, &p) && (next == AVL_NIL || !probe_reaches(index, next, &p));
}

avl_place avl_search_run_bytes(const avl_index *index, uint32_t node, const avl_key *key) {
  const avl_heap *heap = &index->texts[node].heap;
  size_t prefix = heap->prefix;
  int order = compare_bytes(key->bytes, key->length < prefix ? key->length : prefix, heap->bytes, prefix);
  if (order) return place_at(node, order < 0 ? 0 : run_length(index, node), false);

  uint64_t word = tail_word(key, prefix);
  if (node == index->tree.ends[AVL_RIGHT] && is_past_run(index, node, word))
    return place_at(node, run_length(index, node), false);
  avl_place place = search_words(index, node, word);
  if (!place.found || !is_long_tail(word)) return place;

  const uint64_t *words = run_words(index, node);
  const uint8_t *cells = run_cells(index, node);
  uint32_t low = place.position, high = low + 1;
  if (high < index->capacity && words[high] == word) high = index->kernel(words, index->capacity, word + 1);
  while (low < high) {
    uint32_t middle = (low + high) / 2;
    avl_span span = run_spans(index, node)[cells[middle]];
    order = compare_bytes(key->bytes + prefix, key->length - prefix, heap->bytes + span.offset, span.length);
    if (!order) return place_at(node, middle, true);
    if (order < 0)
      high = middle;
    else
      low = middle + 1;
  }
  return place_at(node, low, false);
}

avl_place avl_search_bytes(const avl_index *index, const avl_key *key) {
  uint32_t node = descend_bytes(index, key);
  prefetch_run(index, node);
  AVL_PREFETCH(index->texts[node].heap.bytes);
  return avl_search_run_bytes(index, node, key);
}

/* One step of a descent in lockstep. A key that has reached the bottom stays on its last node, so every key
 * can take as many steps as the tree is high. */
static inline uint32_t step_or_stay(const avl_tree *tree, uint32_t node, bool go_right, uint32_t *best) {
  uint32_t child = tree->nodes[node].child[go_right];
  *best ^= (*best ^ node) & (0u - go_right);
  return child == AVL_NIL ? node : child;
}

void avl_search_descend_many(const avl_index *index, const avl_key *keys, size_t count,
                             uint32_t *AVL_RESTRICT nodes) {
  const avl_tree *tree = &index->tree;
  uint32_t at[AVL_LOCKSTEP];
  for (size_t i = 0; i < count; i++) at[i] = nodes[i] = tree->root;
  if (tree->count == 1) return;
  int height = tree->links[tree->root].height;
  if (index->shape == AVL_WORDS) {
    while (height--)
      for (size_t i = 0; i < count; i++)
        at[i] = step_or_stay(tree, at[i], keys[i].word >= tree->nodes[at[i]].separator, &nodes[i]);
    return;
  }
  probe probes[AVL_LOCKSTEP];
  for (size_t i = 0; i < count; i++) probe_init(&probes[i], &keys[i]);
  while (height--)
    for (size_t i = 0; i < count; i++)
      at[i] = step_or_stay(tree, at[i], probe_reaches(index, at[i], &probes[i]), &nodes[i]);
}

avl_slot avl_index_find(const avl_index *index, const avl_key *key, uint32_t *hint) {
  avl_place place = avl_search(index, key);
  if (hint) *hint = place.node;
  return place.found ? run_slot(index, place.node, place.position) : AVL_NO_SLOT;
}

uint32_t avl_index_rank(const avl_index *index, const avl_key *key, bool inclusive) {
  avl_place place = avl_search(index, key);
  return avl_rank(&index->tree, place.node) + place.position + (inclusive && place.found);
}
