/* How an index is laid out in memory. Private to the core.
 *
 * Each node owns a run: `capacity` words and as many one-byte cells, both in key order. For byte keys there
 * follow as many spans, also in key order, and a text. Last, if the index has values, come those, by cell.
 * A search reads all that comes before the values, and asks for it at once.
 *
 * Invariants, after those of avl.h:
 *   6. A run's keys ascend, are not less than its node's separator and are less than the next node's. The
 *      first node's separator is the least key possible.
 *   7. Words past the run's length are AVL_PADDING, so a search needs no length.
 *   8. The cells are a permutation of 0 to capacity - 1; those past the length are the vacant ones.
 *      An entry's slot is node * AVL_RUN_CAPACITY + its cell, so an insertion changes no other entry's slot.
 *   9. No run is empty unless the index is.
 */
#ifndef AVL_RUN_H
#define AVL_RUN_H

#include <string.h>

#include "allocator.h"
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

/* Where the rest of a long byte key lies in its run's arena; see arena.h. */
typedef uint16_t avl_span;

typedef struct {
  uint8_t *bytes;  /* The prefix, and then `room` bytes for tails. */
  uint32_t prefix; /* Length of the common prefix. */
  uint32_t used;
  uint32_t dead; /* Of `used`, what removed keys left behind. */
  uint32_t room;
  uint8_t shift; /* A span counts in units of 1 << shift. */
} avl_arena;

/* What a run of byte keys holds outside itself. */
typedef struct {
  avl_arena arena;
  uint8_t *separator;
  uint32_t separator_length;
} avl_text;

/* Where the parts of a run start, in bytes. Its words start at 0. */
typedef struct {
  uint16_t cells, spans, text, values;
  uint16_t stride; /* Bytes in all. */
} avl_layout;

struct avl_index {
  avl_tree tree;
  uint8_t **pages;
  struct avl_pool *blobs; /* NULL until the first. */
  avl_kernel kernel;
  avl_allocator allocator;
  uint64_t version;
  uint32_t size;
  uint32_t reshapes; /* How often the bounds of a run have changed, modulo 2^32. */
  avl_layout layout;
  uint8_t capacity; /* Entries in a run; 0 until the first insertion. */
  uint8_t shape;
  bool has_values, has_blobs;
  bool has_repeats; /* A priority map's: a word may equal the one before it, and so the next node's separator.
                     */
  bool retreated[2]; /* By side: the run at that end was emptied, and that end has not split since. */

  /* Allocated lengths. A room of 0 means that the array is the one-element member below. */
  uint32_t node_room, link_room, page_room;
  uint32_t run_room; /* Over all pages. Only the last is ever shorter than AVL_PAGE_RUNS. */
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

static inline uint8_t *run_start(const avl_index *index, uint32_t node) {
  return index->pages[node / AVL_PAGE_RUNS] + (size_t)(node % AVL_PAGE_RUNS) * index->layout.stride;
}

static inline uint64_t *run_words(const avl_index *index, uint32_t node) {
  return (uint64_t *)(void *)run_start(index, node);
}

static inline uint8_t *run_cells(const avl_index *index, uint32_t node) {
  return run_start(index, node) + index->layout.cells;
}

static inline avl_span *run_spans(const avl_index *index, uint32_t node) {
  return (avl_span *)(void *)(run_start(index, node) + index->layout.spans);
}

static inline avl_text *run_text(const avl_index *index, uint32_t node) {
  return (avl_text *)(void *)(run_start(index, node) + index->layout.text);
}

static inline uint64_t *run_values(const avl_index *index, uint32_t node) {
  return (uint64_t *)(void *)(run_start(index, node) + index->layout.values);
}

static inline uint64_t *value_in(const avl_index *index, avl_slot slot) {
  return &run_values(index, slot / AVL_RUN_CAPACITY)[slot % AVL_RUN_CAPACITY];
}

static inline uint32_t run_length(const avl_index *index, uint32_t node) {
  return index->tree.links[node].length;
}

static inline void run_pad(uint64_t *words, uint32_t count) { memset(words, 0xff, count * sizeof *words); }

static inline avl_slot run_slot(const avl_index *index, uint32_t node, uint32_t position) {
  return node * AVL_RUN_CAPACITY + run_cells(index, node)[position];
}

#endif
