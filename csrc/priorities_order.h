/* How a priority map is laid out, and where an entry belongs in its order. Private to the core.
 *
 * Each member is one block of a pool: its arrival, if ties go by that, and its bytes. A hash table leads to
 * the block. The order is an index of scores, in which equal ones lie in the order of their ties; the index
 * itself knows nothing of those.
 *
 * Invariants, after those of run.h:
 *   10. An entry's value in the index is its item in the table: its member's hash, and then its block.
 *   11. A block's owner is its entry's slot. So an entry is ranked or removed with no search of the
 *       index, and a block needs no copy of its score.
 */
#ifndef AVL_PRIORITIES_ORDER_H
#define AVL_PRIORITIES_ORDER_H

#include "bytes.h"
#include "hash.h"
#include "pool.h"
#include "priorities.h"
#include "run.h"

#define AVL_ARRIVAL_BYTES 7

struct avl_priorities {
  avl_index *order;
  avl_hash members;
  uint64_t secret[2];
  /* The least and the greatest arrival so far. An entry beyond them goes to that end of its equals, with no
   * block read. */
  uint64_t arrivals[2];
  uint8_t arrival_bytes;   /* At the start of a block: AVL_ARRIVAL_BYTES, or 0. */
  avl_config config;       /* The index's, whose context is this map. */
  avl_allocator allocator; /* Of all but the index. */
  avl_pool pool;
};

static inline uint64_t item_at(const avl_priorities *map, uint32_t node, uint32_t position) {
  return run_values(map->order, node)[run_cells(map->order, node)[position]];
}

/* All of an entry but its score. */
static inline avl_entry entry_in(const avl_priorities *map, avl_ref ref) {
  avl_blob block = pool_read(&map->pool, ref);
  size_t skipped = map->arrival_bytes;
  avl_entry entry = {0, 0, {block.bytes + skipped, block.length - skipped, block.tag}};
  /* An eighth byte can be read, since a block has one beyond its bytes. */
  if (skipped) entry.arrival = load_little_endian(block.bytes) & AVL_MAX_ARRIVAL;
  return entry;
}

static inline avl_place place_of_block(const avl_priorities *map, avl_ref ref) {
  avl_slot slot = *pool_owner(&map->pool, ref);
  const uint8_t *cells = run_cells(map->order, slot / AVL_RUN_CAPACITY);
  const uint8_t *cell = memchr(cells, (int)(slot % AVL_RUN_CAPACITY), map->order->capacity);
  return place_at(slot / AVL_RUN_CAPACITY, (uint32_t)(cell - cells), true);
}

static inline uint32_t rank_of_place(const avl_priorities *map, avl_place place) {
  return avl_rank(&map->order->tree, place.node) + place.position;
}

/* Orders two entries of one score, as memcmp does. */
int avl_order_compare_ties(const avl_priorities *map, const avl_entry *a, const avl_entry *b);

/* The node in which the scores up to `score` end. It asks for that run, so the caller can do other work while
 * it comes. */
uint32_t avl_order_descend(const avl_priorities *map, uint64_t score);

/* The gap in that node after the scores up to `score`. */
avl_place avl_order_gap_after(const avl_priorities *map, uint32_t node, uint64_t score);

/* The gap before every score from `score` on. */
avl_place avl_order_gap_before(const avl_priorities *map, uint64_t score);

/* Where `entry` is, or would go. `node` is what avl_order_descend gave for its score. */
avl_place avl_order_search(const avl_priorities *map, uint32_t node, const avl_entry *entry);

#endif
