/* Finding a key's place: down the tree to a node, then along its run. Private to the core. */
#ifndef AVL_SEARCH_H
#define AVL_SEARCH_H

#include "prefetch.h"
#include "run.h"

avl_place avl_search_bytes(const avl_index *index, const avl_key *key);
/* The key is known to share `shared` bytes with each of the run's. */
avl_place avl_search_run_bytes(const avl_index *index, uint32_t node, const avl_key *key, size_t shared);

/* A tree of fewer nodes than this is taken to be in the cache. */
#define AVL_CACHED_NODES 512

/* `a` where `mask` is 0, and `b` where it is all ones. */
static inline uint32_t choose(uint32_t mask, uint32_t a, uint32_t b) { return a ^ ((a ^ b) & mask); }

/* One step of a descent. `best` is the last node at which the descent went right. The side is too random to
 * branch on, and both children are asked for while it is being worked out. That is 1.15 to 1.2 times as fast
 * among 6 million. */
static inline uint32_t choose_child(const avl_node *nodes, uint32_t node, bool go_right, uint32_t *best) {
  uint32_t left = nodes[node].child[AVL_LEFT], right = nodes[node].child[AVL_RIGHT];
  AVL_PREFETCH((const void *)((uintptr_t)nodes + (intptr_t)(int32_t)left * sizeof *nodes));
  AVL_PREFETCH((const void *)((uintptr_t)nodes + (intptr_t)(int32_t)right * sizeof *nodes));
  *best = choose(0u - go_right, *best, node);
  return choose(0u - go_right, left, right);
}

static inline uint32_t descend_words(const avl_tree *tree, uint64_t word) {
  const avl_node *nodes = tree->nodes;
  uint32_t node = tree->root, best = node;
  while (node != AVL_NIL) node = choose_child(nodes, node, word >= nodes[node].separator, &best);
  return best;
}

/* Asks for the whole run at once, so that the search of it waits for memory once and not at every step. That
 * is 1.25 times as fast for inserting among a million numbers. */
static inline void prefetch_run(const avl_index *index, uint32_t node) {
  if (index->tree.count >= AVL_CACHED_NODES) prefetch_bytes(run_start(index, node), index->layout.values);
}

static inline avl_place search_words(const avl_index *index, uint32_t node, uint64_t word) {
  const uint64_t *words = run_words(index, node);
  uint32_t position = index->kernel(words, index->capacity, word);
  return place_at(node, position, position < run_length(index, node) && words[position] == word);
}

static inline bool is_past_run(const avl_index *index, uint32_t node, uint64_t word) {
  return word > run_words(index, node)[run_length(index, node) - 1];
}

/* The place of `key` in the run of `node`. */
static inline avl_place avl_search_run(const avl_index *index, uint32_t node, const avl_key *key) {
  if (!index->size) return place_at(0, 0, false);
  return index->shape == AVL_WORDS ? search_words(index, node, key->word)
                                   : avl_search_run_bytes(index, node, key, 0);
}

/* The place of `key`. The last run is tried first, so appending needs no descent. With the like in
 * avl_index_insert, that is 1.25 times as fast for a sliding window. */
static inline avl_place avl_search(const avl_index *index, const avl_key *key) {
  if (!index->size) return place_at(0, 0, false);
  if (index->shape == AVL_BYTES) return avl_search_bytes(index, key);
  uint32_t last = index->tree.ends[AVL_RIGHT];
  if (is_past_run(index, last, key->word)) return place_at(last, run_length(index, last), false);
  uint32_t node = descend_words(&index->tree, key->word);
  prefetch_run(index, node);
  return search_words(index, node, key->word);
}

/* Whether `key` belongs in the run of `node`, which may be any number. */
bool avl_search_covers(const avl_index *index, uint32_t node, const avl_key *key);

#define AVL_LOCKSTEP 16

/* Finds the nodes of up to AVL_LOCKSTEP keys at once. */
void avl_search_descend_many(const avl_index *index, const avl_key *keys, size_t count, uint32_t *nodes);

#endif
