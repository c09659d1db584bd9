/* How an index is laid out in memory. Private to the core.
 *
 * Each node owns a run: `capacity` words, then for byte keys as many spans, then as many one-byte cells.
 *
 * Invariants, after those of avl.h:
 *   6. A run's keys ascend, are not less than its node's separator and are less than the next node's. The
 *      first node's separator is the least key possible.
 *   7. Words past the run's length are AVL_PADDING, so a search needs no length.
 *   8. The cells are a permutation of 0 to capacity - 1; those past the length are the vacant ones. An
 * entry's slot is node * AVL_RUN_CAPACITY + its cell, so an insertion changes no other entry's slot.
 *   9. No run is empty unless the index is.
 */
#ifndef AVL_RUN_H
#define AVL_RUN_H

#include <string.h>

#include "avl.h"
#include "index.h"

/* Runs in a page: a power of two. Runs are paged so that growth never copies more than one page. */
#ifndef AVL_PAGE_RUNS
#define AVL_PAGE_RUNS 2048u
#endif
/* Keeps slots below 2^30, which every JavaScript engine holds unboxed. */
#ifndef AVL_MAX_NODES
#define AVL_MAX_NODES ((1u << 30) / AVL_RUN_CAPACITY)
#endif
/* The only run of a small index starts at this capacity and doubles. */
#define AVL_FIRST_CAPACITY (AVL_RUN_CAPACITY < 8 ? AVL_RUN_CAPACITY : 8)
#define AVL_PADDING UINT64_MAX

/* MSVC knows `restrict` only under this name. */
#if defined(_MSC_VER)
#define AVL_RESTRICT __restrict
#else
#define AVL_RESTRICT restrict
#endif

/* Where the tail of a byte key lies in its run's heap. Indexed by cell. */
typedef struct {
  uint32_t offset;
  uint32_t length;
} avl_span;

typedef struct avl_text avl_text;

struct avl_index {
  avl_tree tree;
  uint8_t **pages;
  avl_text *texts; /* One a node, for byte keys. */
  avl_kernel kernel;
  const avl_config *config;
  uint64_t version;
  size_t bytes;
  uint32_t size;
  uint16_t stride;  /* Bytes in a run. */
  uint8_t capacity; /* Entries in a run; 0 until the first insertion. */
  uint8_t shape;
  bool retreated[2]; /* By side: the run at that end was emptied, and that end has not split since. */

  /* Allocated lengths. A room of 0 means that the array is the one-element member below. */
  uint32_t node_room, link_room, page_room, text_room;
  uint32_t run_room; /* Over all pages. Only a lone first page is ever shorter than AVL_PAGE_RUNS. */
  avl_link only_link;
  avl_node only_node;
  uint8_t *only_page;
};

/* Where a key is, or where it would go. Small enough for one register. */
typedef struct {
  uint32_t node;
  uint16_t position;
  uint16_t found;
} avl_place;

static inline avl_place place_at(uint32_t node, uint32_t position, bool found) {
  return (avl_place){node, (uint16_t)position, found};
}

static inline uint64_t *run_words(const avl_index *index, uint32_t node) {
  return (uint64_t *)(void *)(index->pages[node / AVL_PAGE_RUNS] +
                              (size_t)(node % AVL_PAGE_RUNS) * index->stride);
}

static inline avl_span *run_spans(const avl_index *index, uint32_t node) {
  return (avl_span *)(void *)(run_words(index, node) + index->capacity);
}

static inline uint8_t *run_cells(const avl_index *index, uint32_t node) {
  return (uint8_t *)run_words(index, node) + index->stride - index->capacity;
}

static inline uint32_t run_length(const avl_index *index, uint32_t node) {
  return index->tree.links[node].length;
}

static inline void run_pad(uint64_t *words, uint32_t count) { memset(words, 0xff, count * sizeof *words); }

static inline avl_slot run_slot(const avl_index *index, uint32_t node, uint32_t position) {
  return node * AVL_RUN_CAPACITY + run_cells(index, node)[position];
}

#endif
