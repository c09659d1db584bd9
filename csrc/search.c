#include "search.h"

#include "text.h"

/* A byte key on its way down. Whatever lies between two separators shares with the key as many bytes as both
 * of those do. Here every string counts as going on in zeros, which changes no order that it decides. */
typedef struct {
  const avl_key *key;
  uint32_t below, above; /* It shares at least this many bytes with the nearest separators passed. */
} probe;

static inline uint32_t known_shared(const probe *p) { return p->below < p->above ? p->below : p->above; }

/* How a key stands to a separator. */
typedef struct {
  uint32_t shared;
  uint32_t reaches; /* 1 if it is not less. */
} standing;

static standing compare_in_full(const avl_index *index, uint32_t node, const avl_key *key, uint32_t known) {
  avl_key separator = separator_of(index, node);
  size_t shared = shared_bytes(key, &separator, known);
  bool reaches =
      shared == separator.length || (shared < key->length && key->bytes[shared] > separator.bytes[shared]);
  return (standing){(uint32_t)shared, reaches};
}

/* Whether the key is not less than the separator of `node`, which lies between those passed so far. */
static inline bool probe_reaches(const avl_index *index, uint32_t node, probe *p) {
  uint64_t theirs = index->tree.nodes[node].separator;
  uint32_t offset = theirs & 0xff, known = known_shared(p);
  uint64_t ours = separator_word(p->key, offset);
  standing s = offset <= known && ours != theirs
                   ? (standing){offset + (uint32_t)shared_by_words(ours, theirs), ours > theirs}
                   : compare_in_full(index, node, p->key, known);
  p->below = choose(0u - s.reaches, p->below, s.shared);
  p->above = choose(0u - s.reaches, s.shared, p->above);
  return s.reaches;
}

static bool key_reaches(const avl_index *index, uint32_t node, const avl_key *key) {
  return compare_in_full(index, node, key, 0).reaches;
}

static inline uint32_t descend_bytes(const avl_index *index, probe *p) {
  uint32_t best = index->tree.ends[AVL_RIGHT];
  if (index->tree.count == 1 || probe_reaches(index, best, p)) return best;
  const avl_node *nodes = index->tree.nodes;
  for (uint32_t node = index->tree.root; node != AVL_NIL;)
    node = choose_child(nodes, node, probe_reaches(index, node, p), &best);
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
  return key_reaches(index, node, key) && (next == AVL_NIL || !key_reaches(index, next, key));
}

avl_place avl_search_run_bytes(const avl_index *index, uint32_t node, const avl_key *key, size_t shared) {
  const avl_arena *arena = &run_text(index, node)->arena;
  size_t prefix = arena->prefix;
  if (shared < prefix || key->length < prefix) {
    int order = compare_bytes(key->bytes, key->length < prefix ? key->length : prefix, arena->bytes, prefix);
    if (order) return place_at(node, order < 0 ? 0 : run_length(index, node), false);
  }

  uint64_t word = tail_word(key, prefix);
  if (node == index->tree.ends[AVL_RIGHT] && is_past_run(index, node, word))
    return place_at(node, run_length(index, node), false);
  avl_place place = search_words(index, node, word);
  if (!is_long_tail(word)) return place;

  const uint64_t *words = run_words(index, node);
  uint64_t past = word | 0xff;
  uint32_t low = place.position, high = low;
  if (high < index->capacity && words[high] < past) high++;
  if (high < index->capacity && words[high] < past) high = index->kernel(words, index->capacity, past);
  for (size_t skipped = prefix + AVL_SHORT_TAIL; low < high;) {
    uint32_t middle = (low + high) / 2;
    avl_key rest = run_rest(index, node, middle);
    int order = compare_bytes(key->bytes + skipped, key->length - skipped, rest.bytes, rest.length);
    if (!order) return place_at(node, middle, true);
    if (order < 0)
      high = middle;
    else
      low = middle + 1;
  }
  return place_at(node, low, false);
}

avl_place avl_search_bytes(const avl_index *index, const avl_key *key) {
  probe p = {key, 0, 0};
  uint32_t node = descend_bytes(index, &p);
  prefetch_run(index, node);
  return avl_search_run_bytes(index, node, key, known_shared(&p));
}

/* One step of a descent in lockstep. A key that has reached the bottom stays on its last node, so every key
 * can take as many steps as the tree is high. */
static inline uint32_t step_or_stay(const avl_tree *tree, uint32_t node, bool go_right, uint32_t *best) {
  uint32_t child = tree->nodes[node].child[go_right];
  *best = choose(0u - go_right, *best, node);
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
  for (size_t i = 0; i < count; i++) probes[i] = (probe){&keys[i], 0, 0};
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
